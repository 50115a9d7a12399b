// Package naming guesses what a column or an array holds from its name alone.
package naming

import (
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Role is what a column is for.
type Role int

// The roles. An Index only numbers the rows.
const (
	Coordinate Role = iota
	Mass
	Measure
	Label
	Index
)

// Plain drops the letter case and the unit of a column's name: "Mass (kg)" is "mass".
func Plain(name string) string {
	if unit := strings.IndexAny(name, "(["); unit > 0 {
		name = name[:unit]
	}
	return decode.FoldName(name)
}

// RoleOf takes a plain name. Any that it does not know is a Coordinate.
func RoleOf(plain string) Role {
	switch {
	case IsMass(plain):
		return Mass
	case slices.Contains([]string{"measure", "measure_id", "measure id"}, plain):
		return Measure
	case slices.Contains([]string{"label", "labels", "class"}, plain):
		return Label
	case slices.Contains([]string{"", "#", "index", "idx", "id", "row", "...1"}, plain),
		strings.HasPrefix(plain, "unnamed: 0"):
		return Index
	}
	return Coordinate
}

// IsMass reports whether a plain name is that of masses.
func IsMass(plain string) bool {
	return slices.Contains([]string{"mass", "masses", "weight", "weights"}, plain)
}

// IsAxis reports whether a plain name is x, y or z.
func IsAxis(plain string) bool { return plain == "x" || plain == "y" || plain == "z" }

func wholeName(pattern string) func(string) bool {
	return regexp.MustCompile(`^(?:` + pattern + `)$`).MatchString
}

// These report whether a plain name is of a kind.
var (
	// IsAmount tells what a histogram or a spectrum has at each position.
	IsAmount = wholeName(`((rel|relative|norm|normali[sz]ed)[._ ]*)?` +
		`(counts?|freq|frequenc(y|ies)|intensit(y|ies)|probs?|probabilit(y|ies)|proportion|density|pmf|pdf|abundance|` +
		`absorbance|amplitude|flux)`)
	// IsCount tells the one amount whose name is enough to make a histogram.
	IsCount = wholeName(`counts?`)
	// IsBin tells the positions of a histogram or a spectrum.
	IsBin = wholeName(`values?|bins?|(bin[._ ]?)?cent(er|re)s?|position|mass|m/?z|ppm|` +
		`(raman[._ ]|chemical[._ ])?shift|wavelength|wavenumber|energy|channel|frequency`)
	// IsPosition tells a name that suggests a position, and not a quantity like any other.
	IsPosition = wholeName(`\pL?[._]?\d*|(.*[._ ])?[xyz]|[xyz][._ ].*|(dim|pc|coord|umap|tsne)[._ ]?\d+|lat(itude)?|` +
		`lo?ng?|longitude|(north|east)(ing)?|row|col(umn)?`)
	// IsSamplerState tells what Stan, and R's posterior package, write beside the draws.
	IsSamplerState = wholeName(`.+__|\.(chain|iteration|draw)`)
	// IsClass tells a column that may sort the points into classes.
	IsClass = wholeName(`target|cluster|group|category|species|chain`)
	// IsPixel tells the columns of a table with an image to a row.
	IsPixel = wholeName(`(pixel|px|pix)[._ ]?\d+(_\d+)?|\d+x\d+`)
	// IsTotal and IsStatistic tell a row that sums up those above it.
	IsTotal     = wholeName(`totals?|grand total|sum`)
	IsStatistic = wholeName(`average|avg|mean|median|std|stdev|std\.? ?dev\.?|standard deviation|variance|minimum|` +
		`maximum`)
	// IsShortStatistic tells such a row only below another one, since Max is a person too.
	IsShortStatistic = wholeName(`sd|min|max|count|n`)
)

// IsIdentifier takes a name as it was written: patient_id, Sample ID or userId, but not humid.
var IsIdentifier = wholeName(`.*([._ -](?i:id|idx|index)|\p{Ll}I[Dd])|(?i:id)[._ ].+|level_\d+`)

// IsRowNumber tells what R makes of the column of row names when it reads a table that it wrote.
var IsRowNumber = wholeName(`X(\.\d+)?|\.\.\.\d+`)

// IsBinEdges tells the edges that numpy.histogram returns.
var IsBinEdges = wholeName(`bins|(bin_?)?edges`)

// IsAttribute tells what a mesh or a scan has beside its points.
var IsAttribute = wholeName(`(vertex_|point_|face_)?(normals?|colou?rs?|rgba?|faces|triangles|uvs?)`)
