//go:build !purego

package assign

import "golang.org/x/sys/cpu"

//go:generate go run -C ../asmgen ./assign -out ../assign/avx2_amd64.s -stubs ../assign/avx2_amd64.go -pkg assign

func fastestKernels() kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return plainKernels
	}
	return kernels{fillW2, fillW1, bestTwo}
}
