// An operator in a body's first statement does not make the body an instruction list.
PROGRAM subscript
VAR a : ARRAY[0..3] OF INT; i : INT := 6; END_VAR
    a[i MOD 4] := 5;
END_PROGRAM

PROGRAM argument
VAR edge : R_TRIG; x, y : BOOL := TRUE; END_VAR
    edge(x AND y);
END_PROGRAM

PROGRAM latch
VAR held : BOOL; p, q : BOOL := TRUE; END_VAR
    held S= p AND q;
END_PROGRAM
