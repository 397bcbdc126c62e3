// A variable of every kind, for test/fuzz/controller.c.
TYPE
    Colour : (red, green);
    Point : STRUCT x : INT; y : LREAL; END_STRUCT;
END_TYPE

PROGRAM main
VAR
    start AT %IX0.0 : BOOL;
    motor AT %QX1.7 : BOOL;
    level AT %IW3 : INT;
    valve AT %QW3 : INT;
    total AT %MD1 : DINT;
    energy AT %ML0 : LREAL;
    delay : TON;
    p : REF_TO INT;
END_VAR
VAR RETAIN
    mark AT %MW2 : WORD;
    b : BOOL;
    n : ULINT;
    part : SINT(-3..9);
    r : REAL;
    t : TIME;
    d : DATE;
    day : TOD;
    moment : DT;
    c : CHAR;
    s : STRING[5] := 'abc';
    w : WSTRING[3];
    hue : Colour;
    grid : ARRAY[-1..1, 0..1] OF INT;
    points : ARRAY[1..2] OF Point;
END_VAR
    delay(IN := start, PT := t, Q => motor);
    valve := 100 / (level + 1);
END_PROGRAM
