FUNCTION_BLOCK valve
  VAR sensor AT %I* : INT; coil AT %Q* : BOOL; threshold : INT := 100; END_VAR
  VAR RETAIN strokes : INT; END_VAR
  coil := sensor > threshold;
  strokes := strokes + 1;
END_FUNCTION_BLOCK

PROGRAM cell
  VAR_EXTERNAL tally : INT; END_VAR
  VAR_INPUT amount : INT; END_VAR
  VAR inlet : valve; pause AT %MD3 : TIME := T#1500ms; END_VAR
  tally := tally + amount;
  inlet();
END_PROGRAM

CONFIGURATION plant
  RESOURCE north ON cpu
    VAR_GLOBAL tally : INT := 10; END_VAR
    TASK cyclic (INTERVAL := T#10ms, PRIORITY := 1);
    PROGRAM main WITH cyclic : cell (amount := 1);
  END_RESOURCE
  RESOURCE south ON cpu
    VAR_GLOBAL tally : INT := 500; END_VAR
    TASK alarm (INTERRUPT := 3, PRIORITY := 0);
    PROGRAM main WITH alarm : cell (amount := 7);
  END_RESOURCE
  VAR_CONFIG
    north.main.inlet.sensor AT %IW1 : INT;
    north.main.inlet.coil AT %QX0.1 : BOOL;
    south.main.inlet.sensor AT %IW2 : INT;
    south.main.inlet.coil AT %QX0.2 : BOOL;
    south.main.inlet.threshold : INT := 5;
  END_VAR
  VAR_ACCESS
    south_limit : south.main.inlet.threshold : INT READ_WRITE;
  END_VAR
END_CONFIGURATION
