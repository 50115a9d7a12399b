//go:build !purego

package restricted

import "golang.org/x/sys/cpu"

//go:generate go run -C ../asmgen ./halpern -out ../restricted/avx2_amd64.s -stubs ../restricted/avx2_amd64.go -pkg restricted

func fastestKernels() kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return plainKernels
	}
	return kernels{sumGatheredAVX2, stepAtomsAVX2, stepRowsAVX2}
}
