//go:build !purego

package ground

import "golang.org/x/sys/cpu"

//go:generate go run -C ../asmgen ./ground -out ../ground/avx2_amd64.s -stubs ../ground/avx2_amd64.go -pkg ground

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA
