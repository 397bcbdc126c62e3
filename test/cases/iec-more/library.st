PROGRAM main
VAR
  stamp : DT := DT#2024-02-29-23:59:58.25;
  y : UINT; mo, d, h : USINT; mi, s, ms : INT; weekday : SINT; rebuilt : DT; wrong_day : DINT := 28; day : DATE;
  up : CTU_UDINT; both : CTUD; fine : TON_LTIME; pulse : BOOL;
  texts : ARRAY[1..8] OF STRING; wide : WSTRING; span : TIME; x : REAL; n, hex : DINT; yes, valid, bcd_ok : BOOL;
  swapped : DWORD; angle : LREAL; typed : SINT; tenth : TIME; wrapped : TOD; big : LREAL := 1.0E30; saturated : INT;
  word : STRING := 'abcdef'; position : INT := -1; edges : ARRAY[1..5] OF STRING; count : UDINT;
END_VAR
SPLIT_DT(IN := stamp, YEAR => y, MONTH => mo, DAY => d, HOUR => h, MINUTE => mi, SECOND => s, MILLISECOND => ms);
rebuilt := CONCAT_DT(y, mo, d, h, mi, s, ms);
weekday := DAY_OF_WEEK(DT_TO_DATE(stamp));
pulse := NOT pulse;
up(CU := pulse, PV := 4000000000);
both(CU := pulse, CD := pulse, PV := 1);
fine(IN := TRUE, PT := LTIME#10ms1ns);
texts[1] := REAL_TO_STRING(0.1);
texts[2] := TIME_TO_STRING(T#1m1s5ms);
texts[3] := DT_TO_STRING(stamp);
texts[4] := ULINT_TO_STRING(18446744073709551615);
texts[5] := DINT_TO_STRING(-2147483648);
texts[6] := BOOL_TO_STRING(FALSE);
wide := STRING_TO_WSTRING('Größe €');
texts[7] := WSTRING_TO_STRING(LEFT(wide, 3));
texts[8] := MAX('pear', 'apple', word);
span := STRING_TO_TIME('T#2s500ms');
x := STRING_TO_REAL(' -1.5E2 kg');
n := STRING_TO_DINT('12abc');
hex := STRING_TO_DINT('16#FF');
yes := STRING_TO_BOOL('true');
valid := IS_VALID(x / 0.0);
bcd_ok := IS_VALID_BCD(WORD#16#12A4);
swapped := TO_BIG_ENDIAN(DWORD#16#11223344);
angle := ATAN2(1.0, -1.0);
typed := ADD_SINT(100, 100);
tenth := T#1s * REAL#0.1;
wrapped := TOD#23:00:00 + T#2h;
saturated := LREAL_TO_INT(big);
count := LEN(word);
edges[1] := LEFT(word, position);
edges[2] := MID(word, 2, position);
edges[3] := MID(word, 99, 5);
edges[4] := DELETE(word, 99, 3);
edges[5] := INSERT(word, '+', 99);
word := CONCAT(RIGHT(word, 2), LEFT(word, 4));
day := CONCAT_DATE(2023, 2, wrong_day);
END_PROGRAM
