INTERFACE shape METHOD area : DINT END_METHOD END_INTERFACE
INTERFACE named EXTENDS shape METHOD title : STRING END_METHOD END_INTERFACE

CLASS ABSTRACT figure IMPLEMENTS shape
  VAR PUBLIC side : DINT := 3; END_VAR
  METHOD PUBLIC ABSTRACT area : DINT END_METHOD
  METHOD PUBLIC doubled : DINT doubled := 2 * THIS.area(); END_METHOD
END_CLASS
CLASS square EXTENDS figure IMPLEMENTS named
  METHOD PUBLIC area : DINT area := side * side; END_METHOD
  METHOD PUBLIC title : STRING title := 'square'; END_METHOD
END_CLASS
CLASS FINAL stick EXTENDS figure
  METHOD PUBLIC area : DINT area := side; END_METHOD
END_CLASS

TYPE node : STRUCT value : INT; next : REF_TO node; END_STRUCT; END_TYPE

FUNCTION through : DINT
  VAR_IN_OUT any : figure; END_VAR
  through := any.doubled();
END_FUNCTION

FUNCTION corner : INT
  VAR_IN_OUT grid : ARRAY[*, *] OF INT; END_VAR
  corner := grid[UPPER_BOUND(grid, 1), LOWER_BOUND(grid, 2)];
END_FUNCTION

FUNCTION shout
  VAR_IN_OUT text : STRING; END_VAR
  text := CONCAT(text, '!!!!');
END_FUNCTION

PROGRAM main
  VAR
    a : square := (side := 4); b : stick; all : ARRAY[1..2] OF shape; label : named; sum, i : DINT; title : STRING;
    has_name : ARRAY[1..2] OF BOOL; last : node := (value := 2); first : node := (value := 1, next := REF(last));
    linked, found : INT; grid : ARRAY[1..2, 5..7] OF INT := [[1, 2, 3], [4, 5, 6]];
    short : STRING[4] := 'hi'; guard : STRING[4] := 'safe'; call_nothing : BOOL;
  END_VAR
  all[1] := a;
  all[2] := b;
  sum := through(a) + through(b);
  FOR i := 1 TO 2 DO
    sum := sum + 100 * all[i].area();
    label ?= all[i];
    has_name[i] := label <> NULL;
    IF has_name[i] THEN title := label.title(); END_IF;
  END_FOR;
  linked := first.next^.value;
  found := corner(grid);
  shout(short);
  IF call_nothing THEN title := label.title(); END_IF;
END_PROGRAM
