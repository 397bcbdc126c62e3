(* What a sequential function chart is made of. frontend/iec/sfc.c declares and calls these. *)

(* The transitions set the inputs, between the call that times the step and _EVOLVE. *)
FUNCTION_BLOCK __SFC_STEP
  VAR_INPUT _ENTER, _LEAVE : BOOL; END_VAR
  VAR_OUTPUT X : BOOL; T : TIME; END_VAR
  VAR entered : TIME; END_VAR

  ACTION _EVOLVE:
    X := X AND NOT _LEAVE OR _ENTER;
    IF _ENTER THEN
      entered := TIME();
      T := T#0s;
    END_IF;
    _ENTER := FALSE;
    _LEAVE := FALSE;
  END_ACTION

  IF X THEN T := TIME() - entered; END_IF;
END_FUNCTION_BLOCK

TYPE
  __SFC_INITIAL_STEP : __SFC_STEP := (_ENTER := TRUE);
END_TYPE

(* Each input tells whether a step that names the action with that qualifier is active. *)
FUNCTION_BLOCK __SFC_ACTION
  VAR_INPUT N, R, S, P, P0, P1, L, D, SD, DS, SL : BOOL; T : TIME; END_VAR
  VAR_OUTPUT Q : BOOL; END_VAR
  VAR
    stored, stored_delayed, stored_limited, was_p, was_p0, was_p1 : BOOL;
    l_timer, d_timer, sd_timer, ds_timer, sl_timer : TON;
  END_VAR
  stored_delayed := (stored_delayed OR SD) AND NOT R;
  stored_limited := (stored_limited OR SL) AND NOT R;
  l_timer(IN := L, PT := T);
  d_timer(IN := D, PT := T);
  sd_timer(IN := stored_delayed, PT := T);
  ds_timer(IN := DS, PT := T);
  sl_timer(IN := stored_limited, PT := T);
  stored := (stored OR S OR ds_timer.Q) AND NOT R;
  Q := NOT R AND (N OR stored OR P AND NOT was_p OR L AND NOT l_timer.Q OR d_timer.Q OR sd_timer.Q
                  OR stored_limited AND NOT sl_timer.Q)
       OR P1 AND NOT was_p1 OR was_p0 AND NOT P0;
  was_p := P;
  was_p0 := P0;
  was_p1 := P1;
END_FUNCTION_BLOCK
