#include "textflag.h"

// ROW adds an entry of a, times the eight of b in Y8 and Y9, to a row of the tile.
#define ROW(entry, left, right) \
	VBROADCASTSD entry, Y10;    \
	VFMADD231PD  Y8, Y10, left; \
	VFMADD231PD  Y9, Y10, right

// func addProducts(c, a, b *float64, stride, depth, tiles int)
TEXT ·addProducts(SB), NOSPLIT, $0-48
	MOVQ c+0(FP), DI
	MOVQ b+16(FP), SI
	MOVQ stride+24(FP), R8
	MOVQ tiles+40(FP), DX
	SHLQ $3, R8            // one row, in bytes
	LEAQ (R8)(R8*2), R9    // three rows

tile:
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD (DI)(R8*1), Y2
	VMOVUPD 32(DI)(R8*1), Y3
	VMOVUPD (DI)(R8*2), Y4
	VMOVUPD 32(DI)(R8*2), Y5
	VMOVUPD (DI)(R9*1), Y6
	VMOVUPD 32(DI)(R9*1), Y7
	MOVQ    a+8(FP), AX
	MOVQ    SI, BX
	MOVQ    depth+32(FP), CX

pivot:
	VMOVUPD (BX), Y8
	VMOVUPD 32(BX), Y9
	ROW((AX), Y0, Y1)
	ROW((AX)(R8*1), Y2, Y3)
	ROW((AX)(R8*2), Y4, Y5)
	ROW((AX)(R9*1), Y6, Y7)
	ADDQ    $8, AX
	ADDQ    R8, BX
	DECQ    CX
	JNZ     pivot

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, (DI)(R8*1)
	VMOVUPD Y3, 32(DI)(R8*1)
	VMOVUPD Y4, (DI)(R8*2)
	VMOVUPD Y5, 32(DI)(R8*2)
	VMOVUPD Y6, (DI)(R9*1)
	VMOVUPD Y7, 32(DI)(R9*1)
	ADDQ    $64, DI
	ADDQ    $64, SI
	DECQ    DX
	JNZ     tile
	VZEROUPPER
	RET
