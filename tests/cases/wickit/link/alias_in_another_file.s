; A number under an alias from another file gets its warning at the link, and each gets only one.
;
; $ bcasm types.s case.s -o out.opp
; $ bcasm -c case.s -W no-initial-value && bcasm ar types.s -o lib.bca
; $ bcasm case.bco lib.bca --gc -o out.opp

.target wickit

.type Own = Long
.type Mixed = Id
.global own: Own = 5
.global wrong: Id = 5
.global mixed: Mixed = 5
.global right: Id = (5: Long)
.global also_right: Count = 5

.func main()
    return
.end

;--- types.s
.target wickit
.type Id = Long
.type Count = Int
