// RUN: plcc -fsyntax-only --target=aarch64-linux %s 2>&1 | grep 'warning: .*8 on this target.*-Wpointer-size'
// RUN: plcc -fsyntax-only --target=armv7-linux -Werror %s
FUNCTION last_index : UINT
  VAR_INPUT values : POINTER TO ARRAY[0..99] OF REAL; size : UINT; END_VAR
  last_index := size / SIZEOF(values) - 1;
END_FUNCTION
