// Each syntax error is reported once, where it is, and what follows it is still checked.
// RUN: not plcc -fsyntax-only %s 2>&1 | grep -v CHECK | FileCheck %s --implicit-check-not=error:
PROGRAM main
  VAR
    level : INT
    // CHECK: :[[@LINE-1]]:16: error: expected ';' after 'INT'
    high : BOOL;
    ratio : REAL;
  END_VAR
  level := 1
  // CHECK: :[[@LINE-1]]:13: error: expected ';' after '1'
  IF level > 3
    // CHECK: :[[@LINE-1]]:15: error: expected THEN after '3'
    high := levle > 3;
    // CHECK: :[[@LINE-1]]:13: error: undeclared variable 'levle'; did you mean 'level'?
  END_IF;
  ratio := 1,5;
  // CHECK: :[[@LINE-1]]:13: error: a decimal comma; write a point
  level := level – 1;
  // CHECK: :[[@LINE-1]]:18: error: – is a typographic dash
  END_WHILE;
  // CHECK: :[[@LINE-1]]:3: error: unexpected 'END_WHILE'
  FOR level := 1 TO 3 DO
    IF high THEN
      ratio := 16#FG;
      // CHECK: :[[@LINE-1]]:16: error: 'G' is not a digit in base 16
  END_FOR;
  // CHECK: :[[@LINE-1]]:3: error: expected END_IF before 'END_FOR'
  // CHECK: :[[@LINE-5]]:5: note: to close this
  high := level;
  // CHECK: :[[@LINE-1]]:11: error: cannot assign INT to BOOL
END_PROGRAM

FUNCTION_BLOCK relay
  VAR a : BOOL; END_VAR
  LD a
  AND a a
  // CHECK: :[[@LINE-1]]:9: error: expected the end of the line before 'a'
  ST b
  // CHECK: :[[@LINE-1]]:6: error: undeclared variable 'b'
END_FUNCTION_BLOCK
