; Methods that one class inherits must agree on their result.
;
; $ bcasm case.s

.target aplang

.class A
    .method m()
    .end
.end

.class B
    .method m() -> B
        return this
    .end
.end

;=== apart
;=== inherited together
.class C parent=[A, B]
.end
