//go:build !purego

package nearest

import "golang.org/x/sys/cpu"

//go:generate go run -C ../asmgen ./nearest -out ../nearest/avx2_amd64.s -stubs ../nearest/avx2_amd64.go -pkg nearest

func fastestKernels() (w2, w1 kernels) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return plainKernels(axisCost{}), plainKernels(axisCost{absolute: true})
	}
	return kernels{axisCost{}, championW2, keepW2, leastW2, rankW2},
		kernels{axisCost{absolute: true}, championW1, keepW1, leastW1, rankW1}
}
