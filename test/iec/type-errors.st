// RUN: not plcc -fsyntax-only %s 2>&1 | grep -v CHECK | FileCheck %s --implicit-check-not=error:
TYPE
  colour : (red, green);
  lamp : (dark, red);
  chain : STRUCT next : chain; END_STRUCT;
  // CHECK: :[[@LINE-1]]:25: error: the type 'chain' contains itself
  short : ARRAY[1..2] OF INT := [1, 2, 3];
  // CHECK: :[[@LINE-1]]:33: error: these are more values than the array's 2 elements
END_TYPE
INTERFACE movable METHOD move END_METHOD END_INTERFACE
CLASS rock IMPLEMENTS movable END_CLASS
// CHECK: :[[@LINE-1]]:7: error: 'rock' does not implement 'movable.move'
PROGRAM main
  VAR_EXTERNAL absent : INT; END_VAR
  // CHECK: :[[@LINE-1]]:16: error: there is no global variable 'absent'
  VAR
    n : INT; wide : DINT; c : colour; t : TON; cells : ARRAY[1..3] OF INT; text : STRING; part : INT (0..9);
    early : INT := late;
    // CHECK: :[[@LINE-1]]:20: error: 'late' has no value yet
    late : INT := 4;
    flag AT %IW0 : BOOL;
    // CHECK: :[[@LINE-1]]:13: error: BOOL does not fit an address of 16 bits
  END_VAR
  n := wide;
  // CHECK: :[[@LINE-1]]:8: error: cannot assign DINT to INT
  // CHECK: note: convert it with DINT_TO_INT
  c := dark;
  // CHECK: :[[@LINE-1]]:8: error: cannot assign lamp to colour
  n := TO_INT(red);
  // CHECK: :[[@LINE-1]]:15: error: 'red' belongs to both colour and lamp; write colour#red
  t.Q := TRUE;
  // CHECK: :[[@LINE-1]]:3: error: 't.Q' is not an input of 'TON'
  t(IN := TRUE, TP := T#1s);
  // CHECK: :[[@LINE-1]]:17: error: 'TON' has no input 'TP'
  TON(IN := TRUE);
  // CHECK: :[[@LINE-1]]:3: error: 'TON' is a FUNCTION_BLOCK; declare an instance of it
  cells[4] := 0;
  // CHECK: :[[@LINE-1]]:9: error: the index 4 lies outside 1..3
  part := 10;
  // CHECK: :[[@LINE-1]]:11: error: '10' lies outside INT (0..9)
  text := text + 'a';
  // CHECK: :[[@LINE-1]]:11: error: '+' cannot take STRING and STRING
  n := LIMIT(1, n);
  // CHECK: :[[@LINE-1]]:8: error: LIMIT takes 3 arguments, not 2
  CASE n OF wide: n := 1; END_CASE;
  // CHECK: :[[@LINE-1]]:13: error: 'wide' is not an integer constant
  EXIT;
  // CHECK: :[[@LINE-1]]:3: error: EXIT belongs in a loop
END_PROGRAM
