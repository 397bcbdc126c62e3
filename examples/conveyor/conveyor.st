(* A conveyor that fills boxes: it counts parts, stops when a box is full, and sounds a horn if the belt jams. *)

TYPE
  Phase : (stopped, running, box_full, jammed);
END_TYPE

PROGRAM conveyor
  VAR
    start_button AT %IX0.0 : BOOL;
    stop_button AT %IX0.1 : BOOL;
    light_barrier AT %IX0.2 : BOOL;
    motor AT %QX0.0 : BOOL;
    horn AT %QX0.1 : BOOL;
  END_VAR
  VAR CONSTANT
    PARTS_PER_BOX : INT := 3;
  END_VAR
  VAR RETAIN
    boxes : UDINT;
  END_VAR
  VAR
    state : Phase;
    started : R_TRIG;
    parts : CTU;
    blocked : TON;
  END_VAR

  started(CLK := start_button);
  parts(CU := light_barrier, R := state = box_full, PV := PARTS_PER_BOX);
  blocked(IN := motor AND light_barrier, PT := T#2s);

  CASE state OF
    stopped, box_full:
      IF started.Q THEN state := running; END_IF;
    running:
      IF blocked.Q THEN
        state := jammed;
      ELSIF parts.Q THEN
        boxes := boxes + 1;
        state := box_full;
      END_IF;
  END_CASE;
  IF stop_button THEN state := stopped; END_IF;

  motor := state = running;
  horn := state = jammed;
END_PROGRAM
