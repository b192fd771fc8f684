; Classes, fields, compound types and `dyn`.
.target esharp

; Classes and fields describe data to whoever loads the file: no instruction touches them.
.class geo.Shape
    .field name: [i8]
.end

.class geo.Rect parent=geo.Shape
    .field corners: [[u32]]
    .field parts: [geo.Shape]

    ; A method is an ordinary function, called by its full name.
    .func geo.Rect#area(width: u32, height: u32) -> u32
        push u32, width
        push u32, height
        mul u32
        vret u32
    .end
.end

.global geo.measure: function(geo.Rect#area)

; A value keeps its own type while it passes through `dyn`.
.func show(label: [i8], value: dyn) -> dyn
    push [i8], label
    call host.print
    push dyn, value
    call host.println
    push dyn, value
    vret dyn
.end

; The low 8 bits of the result are the exit status.
.func main() -> u8
    ldc "area: "
    ldc 20: u32
    ldc 13: u32
    call geo.Rect#area
    call show
    cast dyn, u8 ; 260 wraps round to 4
    pop status
    ldc "as a byte: "
    push u8, status
    call show
    push u8, status
    vret u8 ; what is left on the stack is dropped
.end
