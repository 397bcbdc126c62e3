// The middle one of the last three samples. Its code is in median.c.
{external}
FUNCTION_BLOCK Median
VAR_INPUT
    sample : INT;
END_VAR
VAR_OUTPUT
    value : INT;
END_VAR
VAR
    earlier : ARRAY [0..1] OF INT;
END_VAR
END_FUNCTION_BLOCK
