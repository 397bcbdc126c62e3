TYPE
    Phase : (Filling, Mixing);
    Recipe : STRUCT name : STRING[12] := 'tea'; doses : ARRAY [1..2] OF SINT := [5, 6]; END_STRUCT;
END_TYPE
FUNCTION Scaled : DINT
VAR_INPUT raw : DINT; END_VAR
    LD raw
    MUL 10
    ST Scaled
END_FUNCTION
FUNCTION_BLOCK Mixer
VAR_OUTPUT turns : DINT; state : Phase := Mixing; END_VAR
    turns := turns + Scaled(2);
END_FUNCTION_BLOCK
PROGRAM main
VAR
    count : INT; first : Mixer; batch : Recipe; pause : TIME := T#1.5s; due : DT := DT#2024-02-29-12:00:00;
    lamp AT %QX0.1 : BOOL;
END_VAR
    count := count + 1;
    first();
    lamp := count > 1;
END_PROGRAM
