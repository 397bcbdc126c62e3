// Event tasks (manual 1). The bodies are in events.c, whose structures have these members in this order.

{external} FUNCTION_BLOCK ETRC
    VAR_INPUT IN : BOOL; END_VAR
    VAR_OUTPUT Q : BOOL; EVC : USINT; ERT : TIME; CCV : UDINT; ERROR : USINT; END_VAR
END_FUNCTION_BLOCK

{external} FUNCTION_BLOCK PTRC
    VAR_INPUT MODE : USINT; END_VAR
    VAR_OUTPUT ERROR : USINT; END_VAR
END_FUNCTION_BLOCK
