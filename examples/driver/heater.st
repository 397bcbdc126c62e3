// Keeps a tank between 55 and 60 degrees.
PROGRAM thermostat
VAR
  tenths AT %IW0 : INT;
  heater AT %QX0.0 : BOOL;
  is_warm : BOOL;
END_VAR
  heater := tenths < 550 OR (heater AND tenths < 600);
  is_warm := tenths >= 540;
END_PROGRAM
