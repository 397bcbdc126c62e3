{include 'types.st'}

// Runs on demand, and trips if no flow follows within the grace time.
FUNCTION_BLOCK Pump
VAR_INPUT
    demand, flow, reset : BOOL;
    grace : TIME := T#2s;
END_VAR
VAR_OUTPUT
    motor : BOOL;
    state : PumpState;
END_VAR
VAR
    dry : TON;
END_VAR
    dry(IN := state = Running AND NOT flow, PT := grace);
    IF dry.Q THEN
        state := Tripped;
    ELSIF state <> Tripped OR reset THEN
        state := SEL(demand, PumpState#Idle, PumpState#Running);
    END_IF;
    motor := state = Running;
END_FUNCTION_BLOCK
