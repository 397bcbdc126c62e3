{include 'pump.st'}
{include 'scale.st'}
{include 'median.st'}

// Empties a sump between two levels.
PROGRAM Station
VAR
    sensor AT %IW0 : INT;
    flow AT %IX0.0 : BOOL;
    motor AT %QX0.0 : BOOL;
    filter : Median;
    drain : Pump;
    level : REAL;
END_VAR
    filter(sample := sensor);
    level := Percent(filter.value, 4000);
    drain(demand := level > 80.0 OR (motor AND level > 20.0), flow := flow, motor => motor);
END_PROGRAM
