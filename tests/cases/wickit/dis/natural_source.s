; Source in the style of `dis` comes back as it was written.
;
; $ bcasm a.s
; $ bcasm dis a.opp | diff a.s -

;--- a.s
.target wickit
.header time=0 checksum=0x12345678
.import other.Shape

.type Pair<T0, T1: {}> = {first: T0, `a b`: T1?} restricted

.namespace geo
    .global count: (Int | Long & other.Shape)? private
    .contract Box<T0> parent=Pair<T0, Array<Array<T0>>>
        .prop map: fn<T1: T0>((T0) -> T1) -> geo.Box<T1>?
        .prop any: (() -> void)?
        .prop pick: switch((Int) -> Int, () -> void) | (() -> `T0`) private
    .end
    .func same<T0>(T0, Int) -> T0
        load 0
        checktype T0
        vreturn
    .end
    .template Point partial
        .prop x: Int partial
        .switch
            .case origin()
                .method `operator\\-`
                    .lambda
                        return
                    .end
                    vreturn
                .end
                return
            .end
        .end
        .constructor copy<T0>(T0) -> Int restricted
            return
        .end
    .end
.end

.type T0 = Int

.init
L0:
    const .
    chconst 'x'
    refequ
    gotoif L0
    const "\xed\xa0\x80 é\n"
    const -5: Long
    const 4294967295: UInt
    return
.end
