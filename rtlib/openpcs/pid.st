// The PID controller (manual 9). Every call is one sample, whatever the clock says.

FUNCTION_BLOCK PID1
    VAR_INPUT ENABLE : BOOL; PV, SP, KR, BIAS : REAL; T0, TI, TD : TIME; END_VAR
    VAR_OUTPUT CO : REAL; READY : BOOL; ERROR : USINT; END_VAR
    VAR
        was_enabled, integrates : BOOL;
        p_gain, i_gain, d_gain : REAL; // As the rising edge found them.
        integral, last_pv : REAL;
    END_VAR
    VAR_TEMP gain, p, d, y : REAL; END_VAR

    IF NOT ENABLE THEN
        CO := 0.0;
        READY := FALSE;
        ERROR := 0;
    ELSIF NOT was_enabled THEN
        ERROR := SEL(BIAS >= 0.0 AND BIAS <= 1.0, USINT#8, USINT#0) + SEL(T0 > T#0s, USINT#16, USINT#0);
        READY := ERROR = 0;
        IF READY THEN
            gain := SEL(KR = 0.0, KR, REAL#1.0);
            integrates := TI > T#0s;
            p_gain := KR;
            i_gain := 0.0;
            IF integrates THEN
                i_gain := gain * TIME_TO_REAL(T0) / TIME_TO_REAL(TI);
            END_IF;
            d_gain := gain * TIME_TO_REAL(TD) / TIME_TO_REAL(T0);
            integral := BIAS;
            CO := BIAS;
        END_IF;
    ELSIF READY THEN
        p := p_gain * (SP - PV);
        d := d_gain * (last_pv - PV);
        IF integrates THEN
            integral := integral + i_gain * (SP - PV);
        END_IF;
        y := p + integral + d;
        CO := LIMIT(0.0, y, 1.0);
        IF integrates THEN
            IF y <> CO THEN
                integral := CO - (p + d);
            END_IF;
            integral := LIMIT(0.0, integral, 1.0);
        END_IF;
    END_IF;
    was_enabled := ENABLE;
    last_pv := PV;
END_FUNCTION_BLOCK
