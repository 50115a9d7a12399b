//go:build !purego

package grid

import "golang.org/x/sys/cpu"

//go:generate go run -C ../asmgen ./grid -out ../grid/avx2_amd64.s -stubs ../grid/avx2_amd64.go -pkg grid

var vectors = cpu.X86.HasAVX2
