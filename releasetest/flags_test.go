package releasetest

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web"
)

var (
	flagLine = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[a-z-]+)(=?)`)
	variable = regexp.MustCompile(`\$BARYCENTER_\w+`)
)

// A flag's type shows in the values that the parser takes for it.
func TestFlagsKeepTheirTypes(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it builds the parser five times for each flag")
	}
	var facts []string
	for _, command := range []string{"serve", "worker", "solve", "backup", "version"} {
		var out strings.Builder
		if web.Run(t.Context(), []string{command, "--help"}, &out, io.Discard) != 0 {
			t.Fatalf("the command %s is gone", command)
		}
		help := out.String()
		for _, name := range variable.FindAllString(help, -1) {
			facts = append(facts, command+" "+name+": is read")
		}
		for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
			short, name, takesValue := match[1], match[2], match[3] != ""
			subject := command + " " + name
			if short != "" {
				facts = append(facts, subject+": is also "+short)
			}
			if !takesValue {
				facts = append(facts, subject+": stands alone")
				continue
			}
			for _, value := range []string{"7", "0.5", "90s", "2MiB", "text"} {
				if web.Run(t.Context(), []string{command, name + "=" + value, "--help"}, io.Discard, io.Discard) == 0 {
					facts = append(facts, subject+": takes "+value)
				}
			}
		}
	}
	eachRelease(t, func(t *testing.T, r release) { r.pin(t, "flags.txt", facts) })
}
