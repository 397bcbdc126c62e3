// Hardware counters (manual 6). The body is in counter.c, whose structure has these members in this order.

{external} FUNCTION_BLOCK CNT_FUD
    VAR_INPUT MODE, CHANNEL : USINT; RESET, LOAD : BOOL; PV : DINT; END_VAR
    VAR_OUTPUT QU, QD : BOOL; CV : DINT; ERROR : USINT; END_VAR
END_FUNCTION_BLOCK
