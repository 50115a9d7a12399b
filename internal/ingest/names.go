package ingest

import (
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// role is what a column is for.
type role int

const (
	coordinateRole role = iota
	massRole
	measureRole
	labelRole
	indexRole
)

// plainName drops the letter case and the unit of a column's name: "Mass (kg)" is "mass".
func plainName(name string) string {
	if unit := strings.IndexAny(name, "(["); unit > 0 {
		name = name[:unit]
	}
	return decode.FoldName(name)
}

func roleOf(plain string) role {
	switch {
	case isMassName(plain):
		return massRole
	case slices.Contains([]string{"measure", "measure_id", "measure id"}, plain):
		return measureRole
	case slices.Contains([]string{"label", "labels", "class"}, plain):
		return labelRole
	case slices.Contains([]string{"", "#", "index", "idx", "id", "row", "...1"}, plain), strings.HasPrefix(plain, "unnamed: 0"):
		return indexRole
	}
	return coordinateRole
}

func isMassName(plain string) bool {
	return slices.Contains([]string{"mass", "masses", "weight", "weights"}, plain)
}

func isAxisName(plain string) bool { return plain == "x" || plain == "y" || plain == "z" }

func wholeName(pattern string) func(string) bool {
	return regexp.MustCompile(`^(?:` + pattern + `)$`).MatchString
}

// These take plain names.
var (
	// isAmountName tells what a histogram or a spectrum has at each position.
	isAmountName = wholeName(`((rel|relative|norm|normali[sz]ed)[._ ]*)?` +
		`(counts?|freq|frequenc(y|ies)|intensit(y|ies)|probs?|probabilit(y|ies)|proportion|density|pmf|pdf|abundance|absorbance|amplitude|flux)`)
	isCountName = wholeName(`counts?`)
	// isBinName tells what it has them at.
	isBinName = wholeName(`values?|bins?|(bin[._ ]?)?cent(er|re)s?|position|mass|m/?z|ppm|(raman[._ ]|chemical[._ ])?shift|wavelength|wavenumber|energy|channel|frequency`)
	// isPlaceName tells a name that suggests a position, and not a quantity like any other.
	isPlaceName = wholeName(`\pL?[._]?\d*|(.*[._ ])?[xyz]|[xyz][._ ].*|(dim|pc|coord|umap|tsne)[._ ]?\d+|lat(itude)?|lo?ng?|longitude|(north|east)(ing)?|row|col(umn)?`)
	// isSamplerName tells what Stan, and R's posterior package, write beside the draws.
	isSamplerName = wholeName(`.+__|\.(chain|iteration|draw)`)
	isClassName   = wholeName(`target|cluster|group|category|species|chain`)
	isPixelName   = wholeName(`(pixel|px|pix)[._ ]?\d+(_\d+)?|\d+x\d+`)
	// isTotalName and isStatisticName tell a row that sums up those above it.
	isTotalName     = wholeName(`totals?|grand total|sum`)
	isStatisticName = wholeName(`average|avg|mean|median|std|stdev|std\.? ?dev\.?|standard deviation|variance|minimum|maximum`)
	// isShortStatisticName tells one only below another, since Max is a person too.
	isShortStatisticName = wholeName(`sd|min|max|count|n`)
)

// isIdentifierName takes a name as it was written: patient_id, Sample ID or userId, but not humid.
var isIdentifierName = wholeName(`.*([._ -](?i:id|idx|index)|\p{Ll}I[Dd])|(?i:id)[._ ].+|level_\d+`)

// isRowNumberName tells what R makes of the column of row names when it reads a table that it wrote.
var isRowNumberName = wholeName(`X(\.\d+)?|\.\.\.\d+`)

var (
	// numberLike matches what starts as a number does, perhaps after a currency sign.
	numberLike = regexp.MustCompile(`^[(=<>~'\p{Sc}\s+−-]*[.,]?\d`)
	// dateLike matches what starts as a date or a time of day does.
	dateLike = regexp.MustCompile(`^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}($|[ T])|\d{4}-(\d\d$|W\d)|\d{4}-?Q\d|\d\d?:\d\d|\d\d?[- ]\pL{3,9}[- ,.]+\d\d)`)
)
