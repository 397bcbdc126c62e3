// With retained-1.data, which holds what retained.scn expects, in version 1 of the format.
TYPE
  Mode : (idle, filling, draining);
  Batch : STRUCT name : STRING[8]; weight : REAL; END_STRUCT;
END_TYPE

PROGRAM plant
VAR RETAIN
  count : INT; big : DINT; done : BOOL; mode : Mode; worked : TIME; since : DT; note : WSTRING[4];
  table : ARRAY[1..3] OF UINT; batches : ARRAY[0..1] OF Batch; flag AT %MX0.1 : BOOL; gone : BYTE;
END_VAR
VAR volatile : INT := 1; END_VAR
  volatile := volatile + 1;
END_PROGRAM
