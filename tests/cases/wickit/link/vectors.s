; The vectors link to their bytes, or give their errors.
;
; $ cp "$VECTORS"/wickit/link/*.opp .
; $ bcasm lib.opp app.opp -o out.opp
; $ cmp out.opp "$VECTORS"/wickit/linked.opp
; $ bcasm lib.opp private.opp -o out.opp
; $ bcasm lib.opp duplicate.opp -o out.opp
; $ bcasm lib.opp unresolved.opp -o out.opp
