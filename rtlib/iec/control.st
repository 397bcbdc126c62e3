(* The control blocks of the standard's annex, which OpenPLC's library has too. Times count in seconds. *)

FUNCTION_BLOCK HYSTERESIS
  VAR_INPUT XIN1, XIN2, EPS : REAL; END_VAR
  VAR_OUTPUT Q : BOOL; END_VAR
  Q := SEL(Q, XIN1 > XIN2 + EPS, NOT (XIN1 < XIN2 - EPS));
END_FUNCTION_BLOCK

FUNCTION __SECONDS : REAL
  VAR_INPUT span : TIME; END_VAR
  __SECONDS := TIME_TO_REAL(span) / 1000.0;
END_FUNCTION

FUNCTION_BLOCK INTEGRAL
  VAR_INPUT RUN, R1 : BOOL; XIN, X0 : REAL; CYCLE : TIME; END_VAR
  VAR_OUTPUT Q : BOOL; XOUT : REAL; END_VAR
  Q := NOT R1;
  IF Q AND RUN THEN XOUT := XOUT + XIN * __SECONDS(CYCLE); END_IF;
  IF R1 THEN XOUT := X0; END_IF;
END_FUNCTION_BLOCK

(* The slope over the last four samples. *)
FUNCTION_BLOCK DERIVATIVE
  VAR_INPUT RUN : BOOL; XIN : REAL; CYCLE : TIME; END_VAR
  VAR_OUTPUT XOUT : REAL; END_VAR
  VAR past : ARRAY[1..3] OF REAL; END_VAR
  XOUT := SEL(RUN, 0.0, (3.0 * (XIN - past[3]) + past[1] - past[2]) / (10.0 * __SECONDS(CYCLE)));
  past[3] := SEL(RUN, XIN, past[2]);
  past[2] := SEL(RUN, XIN, past[1]);
  past[1] := XIN;
END_FUNCTION_BLOCK

(* The error is PV - SP. Without AUTO the integral follows X0, so that the change to AUTO has no bump. *)
FUNCTION_BLOCK PID
  VAR_INPUT AUTO : BOOL; PV, SP, X0, KP, TR, TD : REAL; CYCLE : TIME; END_VAR
  VAR_OUTPUT XOUT : REAL; END_VAR
  VAR sum : INTEGRAL; slope : DERIVATIVE; END_VAR
  VAR_TEMP deviation : REAL; END_VAR
  deviation := PV - SP;
  sum(RUN := AUTO, R1 := NOT AUTO, XIN := deviation, X0 := TR * (X0 - deviation), CYCLE := CYCLE);
  slope(RUN := AUTO, XIN := deviation, CYCLE := CYCLE);
  XOUT := KP * (deviation + sum.XOUT / TR + slope.XOUT * TD);
END_FUNCTION_BLOCK

(* Moves from X0 to X1 in the time TR, one CYCLE with each call. *)
FUNCTION_BLOCK RAMP
  VAR_INPUT RUN : BOOL; X0, X1 : REAL; TR, CYCLE : TIME; END_VAR
  VAR_OUTPUT BUSY : BOOL; XOUT : REAL; END_VAR
  VAR origin : REAL; elapsed : TIME; END_VAR
  BUSY := RUN AND elapsed < TR;
  IF BUSY THEN
    XOUT := origin + (X1 - origin) * __SECONDS(elapsed) / __SECONDS(TR);
    elapsed := elapsed + CYCLE;
  ELSIF RUN THEN
    XOUT := X1;
  ELSE
    XOUT := X0;
    origin := X0;
    elapsed := T#0s;
  END_IF;
END_FUNCTION_BLOCK
