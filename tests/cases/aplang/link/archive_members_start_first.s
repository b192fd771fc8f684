; An archive member's fields are set before the program's, and the map names what went.
;
; $ bcasm ar lib.s -o lib.bca
; $ bcasm app.s lib.bca --gc --map app.map -o app.apvm
; $ bcasm --run app.apvm
; $ cat app.map

;--- lib.s
.target aplang

.global base: i32 = 40

.method spare()
.end

;--- app.s
.target aplang

.init sum: i32
    get base
    const 2
    add i32
.end

.method main() -> i32
    get sum
    return
.end
