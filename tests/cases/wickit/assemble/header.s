; The header has the CRC-32 of the source, and a time that is 0 unless `SOURCE_DATE_EPOCH` or the
; source gives one.
;
; $ SOURCE_DATE_EPOCH=258 bcasm a.s
; $ hex a.opp
; $ bcasm a.s -o zero.opp
; $ hex zero.opp
; $ bcasm dis zero.opp | SOURCE_DATE_EPOCH=9 bcasm - -o - | cmp - zero.opp

;--- a.s
.target wickit

.func main()
    return
.end
