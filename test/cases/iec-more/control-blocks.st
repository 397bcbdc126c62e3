PROGRAM main
VAR
  x : REAL; go, claim : BOOL;
  band : HYSTERESIS; area : INTEGRAL; slope : DERIVATIVE; rise : RAMP; loop : PID; lock : SEMA; clock : RTC;
END_VAR
band(XIN1 := x, XIN2 := 10.0, EPS := 1.0);
area(RUN := go, R1 := NOT go, XIN := 4.0, X0 := 1.0, CYCLE := T#250ms);
slope(RUN := go, XIN := area.XOUT, CYCLE := T#250ms);
rise(RUN := go, X0 := 2.0, X1 := 10.0, TR := T#2s, CYCLE := T#250ms);
loop(AUTO := go, PV := 3.0, SP := 1.0, X0 := 2.0, KP := 2.0, TR := 1.0, TD := 0.0, CYCLE := T#250ms);
lock(CLAIM := claim, RELEASE := NOT claim);
clock(IN := go, PDT := DT#2024-01-01-00:00:00);
END_PROGRAM
