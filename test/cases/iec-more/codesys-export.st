(* @NESTEDCOMMENTS := 'Yes' *)
TYPE mode : (off := 1, slow, fast := 10) DINT; END_TYPE
TYPE base : STRUCT id : INT := 5; END_STRUCT END_TYPE
TYPE recipe EXTENDS base : STRUCT steps : ARRAY[1..3] OF INT := 1, 2(9); END_STRUCT END_TYPE

VAR_GLOBAL PERSISTENT RETAIN hours : UDINT; END_VAR
VAR_GLOBAL RETAIN kept AT %MX0.0 : BOOL; END_VAR
VAR_GLOBAL lost AT %MX0.1 : BOOL; END_VAR

FUNCTION_BLOCK scaler
  VAR_INPUT EN : BOOL; END_VAR
  VAR factor, calls : INT; lamp AT %Q* : BOOL; END_VAR
  calls := calls + 1;
  lamp := TRUE;
END_FUNCTION_BLOCK
METHOD FB_init : BOOL
  VAR_INPUT bInitRetains, bInCopyCode : BOOL; gain : INT; END_VAR
  factor := gain;
END_METHOD
METHOD next : INT
  VAR_INST count : INT := 10; END_VAR
  count := count + factor;
  next := count;
END_METHOD

PROGRAM helper
  VAR_OUTPUT runs : INT; END_VAR
  runs := runs + 1;
END_PROGRAM

PROGRAM PLC_PRG
  VAR
    m : mode := mode.slow; r : recipe := (id := 6, steps := 4, 5); unit : scaler(3); counter : CTU;
    a, b, seen, halved, i, n : INT; latch : BOOL; address : DWORD; p : POINTER TO INT; text : STRING := 'Größe';
    third : BYTE; numeric : DWORD;
  END_VAR
  a := b := 4;
  latch S= a = 4;
  unit(EN := FALSE);
  counter(CU := TRUE, RESET := , PV := 1);
  a := unit.next();
  helper;
  seen := helper.runs;
  address := ADR(r.steps);
  p := address + 2;
  b := p^ + m;
  halved := SHR(INT#-8, 1);
  third := text[2];
  numeric := REAL_TO_DWORD(2.5);
  n := 5;
  FOR i := 1 TO n DO n := 2; END_FOR
  hours := hours + 1;
  kept := TRUE;
  lost := TRUE;
  JMP done;
  a := 0;
done:
END_PROGRAM

VAR_CONFIG PLC_PRG.unit.lamp AT %QX1.2 : BOOL; END_VAR

RESOURCE
  TASK cyclic (PRIORITY := 1, INTERVAL := T#20ms);
  PLC_PRG();
  {Additional_info : 1,0,0,0,1,4294967295}
  END_TASK
END_RESOURCE
