FUNCTION Percent : REAL
VAR_INPUT
    raw, full : INT;
END_VAR
    Percent := 100.0 * INT_TO_REAL(raw) / INT_TO_REAL(full);
END_FUNCTION
