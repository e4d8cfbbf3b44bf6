//go:build !purego

#include "textflag.h"

// func prefetchRange(start unsafe.Pointer, size uintptr)
TEXT ·prefetchRange(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), SI
	MOVQ size+8(FP), CX

next:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	SUBQ       $64, CX
	JG         next
	RET

// func prefetchAt(base unsafe.Pointer, stride uintptr, indexes unsafe.Pointer, count int)
TEXT ·prefetchAt(SB), NOSPLIT, $0-32
	MOVQ base+0(FP), DI
	MOVQ stride+8(FP), DX
	MOVQ indexes+16(FP), SI
	MOVQ count+24(FP), CX
	LEAQ (SI)(CX*4), CX

next:
	CMPQ       SI, CX
	JAE        done
	MOVL       (SI), AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $4, SI
	JMP        next

done:
	RET
