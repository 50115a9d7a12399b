//go:build !purego

package nearest

import (
	"golang.org/x/sys/cpu"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

//go:generate go run -C ../asmgen ./nearest -out ../nearest/avx2_amd64.s -stubs ../nearest/avx2_amd64.go -pkg nearest

func fastestKernels() kernelSet {
	set := plainKernels()
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		squaresBar, absolutesBar := set.of[ground.Squares].bar, set.of[ground.Absolutes].bar
		set.of[ground.Squares] = kernels{squaresBar, championW2, keepW2, leastW2, rankW2, tabulateW2}
		set.of[ground.Absolutes] = kernels{absolutesBar, championW1, keepW1, leastW1, rankW1, tabulateW1}
		set.of[ground.Roots] = kernels{rootBar, championRoot, keepRoot, leastRoot, rankRoot, tabulateRoot}
		set.nextBlock = nextBlockOfRow
	}
	return set
}
