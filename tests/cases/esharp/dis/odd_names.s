; An odd name comes back in every place, and needs no named constant.
;
; $ bcasm case.s
; $ bcasm dis case.esbin

.target esharp

;=== `a b`
.class `a b`
    .field `a b`: [`a b`]
.end

.global `a b`: function(`a b`)

.func `a b`(`a b`) -> `a b`
    ldc bytes(): `a b`
    call `a b`
    vret `a b`
.end

;=== `x;y`
.class `x;y`
    .field `x;y`: [`x;y`]
.end

.global `x;y`: function(`x;y`)

.func `x;y`(`x;y`) -> `x;y`
    ldc bytes(): `x;y`
    call `x;y`
    vret `x;y`
.end

;=== `r1`
.class `r1`
    .field `r1`: [`r1`]
.end

.global `r1`: function(`r1`)

.func `r1`(`r1`) -> `r1`
    ldc bytes(): `r1`
    call `r1`
    vret `r1`
.end

;=== `ret`
.class `ret`
    .field `ret`: [`ret`]
.end

.global `ret`: function(`ret`)

.func `ret`(`ret`) -> `ret`
    ldc bytes(): `ret`
    call `ret`
    vret `ret`
.end

;=== `größe`
.class `größe`
    .field `größe`: [`größe`]
.end

.global `größe`: function(`größe`)

.func `größe`(`größe`) -> `größe`
    ldc bytes(): `größe`
    call `größe`
    vret `größe`
.end

;=== `I32`
.class `I32`
    .field `I32`: [`I32`]
.end

.global `I32`: function(`I32`)

.func `I32`(`I32`) -> `I32`
    ldc bytes(): `I32`
    call `I32`
    vret `I32`
.end

;=== `void`
.class `void`
    .field `void`: [`void`]
.end

.global `void`: function(`void`)

.func `void`(`void`) -> `void`
    ldc bytes(): `void`
    call `void`
    vret `void`
.end

;=== `nan`
.class `nan`
    .field `nan`: [`nan`]
.end

.global `nan`: function(`nan`)

.func `nan`(`nan`) -> `nan`
    ldc bytes(): `nan`
    call `nan`
    vret `nan`
.end

;=== `incbin`
.class `incbin`
    .field `incbin`: [`incbin`]
.end

.global `incbin`: function(`incbin`)

.func `incbin`(`incbin`) -> `incbin`
    ldc bytes(): `incbin`
    call `incbin`
    vret `incbin`
.end

;=== `bytes`
.class `bytes`
    .field `bytes`: [`bytes`]
.end

.global `bytes`: function(`bytes`)

.func `bytes`(`bytes`) -> `bytes`
    ldc bytes(): `bytes`
    call `bytes`
    vret `bytes`
.end

;=== `function`
.class `function`
    .field `function`: [`function`]
.end

.global `function`: function(`function`)

.func `function`(`function`) -> `function`
    ldc bytes(): `function`
    call `function`
    vret `function`
.end

;=== `modified`
.class `modified`
    .field `modified`: [`modified`]
.end

.global `modified`: function(`modified`)

.func `modified`(`modified`) -> `modified`
    ldc bytes(): `modified`
    call `modified`
    vret `modified`
.end

;=== `pool`
.class `pool`
    .field `pool`: [`pool`]
.end

.global `pool`: function(`pool`)

.func `pool`(`pool`) -> `pool`
    ldc bytes(): `pool`
    call `pool`
    vret `pool`
.end

;=== `a(b`
.class `a(b`
    .field `a(b`: [`a(b`]
.end

.global `a(b`: function(`a(b`)

.func `a(b`(`a(b`) -> `a(b`
    ldc bytes(): `a(b`
    call `a(b`
    vret `a(b`
.end

;=== `#3`
.class `#3`
    .field `#3`: [`#3`]
.end

.global `#3`: function(`#3`)

.func `#3`(`#3`) -> `#3`
    ldc bytes(): `#3`
    call `#3`
    vret `#3`
.end

;=== `.end`
.class `.end`
    .field `.end`: [`.end`]
.end

.global `.end`: function(`.end`)

.func `.end`(`.end`) -> `.end`
    ldc bytes(): `.end`
    call `.end`
    vret `.end`
.end
