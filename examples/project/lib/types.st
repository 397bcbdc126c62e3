TYPE
    PumpState : (Idle, Running, Tripped);
END_TYPE
