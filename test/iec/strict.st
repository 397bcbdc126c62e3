// Extensions are errors under -std=iec, and only there.
// RUN: plcc -fsyntax-only %s
// RUN: not plcc -fsyntax-only -std=iec %s 2>&1 | grep -v CHECK | FileCheck %s --implicit-check-not=error:
VAR_GLOBAL shared : INT; END_VAR
PROGRAM main
  VAR n : INT; w : WORD; p : POINTER TO INT; END_VAR
  // CHECK: :[[@LINE-1]]:30: error: POINTER is an extension, which -std=iec does not allow
  w := w + 1;
  // CHECK: :[[@LINE-1]]:8: error: arithmetic on a bit string is an extension
  n := n AND 3;
  // CHECK: :[[@LINE-1]]:8: error: logic on an integer is an extension
  IF n > 0 THEN n := shared; END_IF
  // CHECK: :[[@LINE-1]]:22: error: using a global without VAR_EXTERNAL is an extension
  // CHECK: :[[@LINE-2]]:30: error: leaving out the ';' after this is an extension
  FOR n := 1 TO 3 DO n := 2; END_FOR;
  // CHECK: :[[@LINE-1]]:22: error: 'n' controls a FOR loop
  n := 40000;
  // CHECK: :[[@LINE-1]]:8: error: '40000' does not fit INT
END_PROGRAM
