// Shapes of code that the speed rests on.
// RUN: plcc -emit-llvm %s -o - | FileCheck %s --implicit-check-not=@plc.std. --implicit-check-not=llvm.fmuladd
PROGRAM main
  VAR
    a, b, c : BOOL; delay : TON; edge : R_TRIG; parts : CTU;
    samples : ARRAY[1..64] OF DINT; i : INT; total : DINT; x : REAL; n : INT;
  END_VAR
  delay(IN := a AND NOT b OR c, PT := T#1s);
  edge(CLK := delay.Q);
  parts(CU := edge.Q, PV := 10);
  FOR i := 1 TO 64 DO total := total + samples[i]; END_FOR;
  n := REAL_TO_INT(x * x + 1.0);
END_PROGRAM
// The standard blocks inline, the loop's check is proved away and the loop vectorises, and rounding calls nothing.
// CHECK: define {{.*}} @plc.task.main
// CHECK-NOT: call {{.*}} @{{plc|lrint|round|nearbyint}}
// CHECK: load <{{[0-9]+}} x i32>
// CHECK-NOT: call {{.*}} @{{plc|lrint|round|nearbyint}}
// CHECK: ret void
