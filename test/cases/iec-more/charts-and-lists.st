FUNCTION weigh : INT
  VAR_INPUT a, b : INT; END_VAR
  JMP start
  (* Only a later jump comes here, with a result. *)
finish: ADD 1000
  ST weigh
  RET
start: LD a
  GT b
  JMPC larger
  LD 7
  JMP finish
larger: LD a
  MUL( b
    ADD 1 )
  JMP finish
END_FUNCTION

FUNCTION_BLOCK nested
  VAR_INPUT a, b : BOOL; END_VAR
  VAR latch : SR; step, method : INT; END_VAR
  CAL latch(
    S1 := (
      LD a
      &N b
    ),
    R := b
  )
  weigh(
    a := 5,
    b := 2
  )
  ST step
  LD 1
  weigh 2
  ST method
END_FUNCTION_BLOCK

PROGRAM main
  VAR go : BOOL; entered, left, runs : INT; list : nested; END_VAR
  INITIAL_STEP idle: serve(N); END_STEP
  TRANSITION slow (PRIORITY := 2) FROM idle TO second := go; END_TRANSITION
  TRANSITION quick (PRIORITY := 1) FROM idle TO first :
    LD go
  END_TRANSITION
  STEP first: on_entry(P1); on_exit(P0); END_STEP
  STEP second: END_STEP
  TRANSITION FROM first TO idle := NOT go; END_TRANSITION
  ACTION on_entry: entered := entered + 1; RETURN; END_ACTION
  ACTION on_exit:
    LD left
    ADD 1
    ST left
  END_ACTION
  ACTION serve: list(a := TRUE, b := FALSE); runs := runs + 1; END_ACTION
END_PROGRAM
