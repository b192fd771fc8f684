; A faulty binary is blamed at its own offset.
;
; $ cp "$VECTORS"/wickit/hello.opp "$VECTORS"/wickit/invalid/underflow.opp .
; $ bcasm hello.opp underflow.opp -o out.opp
