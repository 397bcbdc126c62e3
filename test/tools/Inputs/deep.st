FUNCTION Wave : LREAL
VAR_INPUT phase : DINT; END_VAR
VAR samples : ARRAY [0..199] OF LREAL; i : DINT; END_VAR
    FOR i := 0 TO 199 DO samples[i] := DINT_TO_LREAL(i + phase) / 3.0; END_FOR;
    Wave := SIN(samples[phase MOD 200]) + EXP(samples[7]) ** 0.5 + LN(samples[9]) + ATAN(samples[11]);
END_FUNCTION
PROGRAM deep
VAR RETAIN phase : DINT; END_VAR
VAR level : LREAL; END_VAR
    phase := phase + 1;
    level := Wave(phase);
END_PROGRAM
