; Each invalid vector is refused for its own reason, with an offset.
;
; $ cp "$VECTORS"/wickit/invalid/*.opp .
; $ bcasm verify signature.opp
; $ bcasm verify truncated.opp
; $ bcasm verify opcode.opp
; $ bcasm verify partial_fe.opp
; $ bcasm verify branch_target.opp
; $ bcasm verify underflow.opp
; $ bcasm verify growing_stack.opp
; $ bcasm verify no_return.opp
; $ bcasm verify extension_cycle.opp
