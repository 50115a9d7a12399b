package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
)

const progressSteps = 1000

// newProgressBar draws only on a terminal. A bar that cannot be drawn is no reason to stop.
func newProgressBar(w io.Writer) (show func(task.Progress), erase func()) {
	bar := progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetVisibility(IsTerminal(w)),
		progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionClearOnFinish(),
	)
	show = func(progress task.Progress) {
		text := export.Printable(progress.Stage)
		if progress.Gap != nil {
			text += fmt.Sprintf(", gap %.2g%%", 100**progress.Gap)
		}
		bar.Describe(text)
		// The last step would finish the bar.
		_ = bar.Set(min(int(progress.Fraction*progressSteps), progressSteps-1))
	}
	erase = func() { _ = bar.Finish() }
	return show, erase
}
