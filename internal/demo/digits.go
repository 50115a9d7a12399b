package demo

import (
	"fmt"

	"github.com/barycenter/barycenter/internal/demo/mnist"
	"github.com/barycenter/barycenter/internal/task"
)

func mnistDemo() Demo {
	return Demo{
		Name:  "mnist",
		Title: "Handwritten digits",
		About: "One digit as many people wrote it.",
		outlook: "The barycenter is the way they write it together. It is solved at t = 1 to 4, and then a search " +
			"proves how near each came to the optimum.",
		Credit: mnist.Credit,
		Parameters: []Parameter{
			wholeNumber("digit", "Digit", "Which digit to average.", 0, 8, 9),
			wholeNumber("count", "Images", "How many people's digits to take. Above 15, the search is left out.",
				1, 10, mnist.PerDigit),
			{
				Name:    "t",
				Label:   "t",
				Help:    "One run for each value. A larger t is finer and slower.",
				Default: "1,2,3,4",
			},
		},
		options: []task.Field{
			{Name: "method", Value: "multiset-enumeration"},
			{Name: "compare", Value: "exact"},
			{Name: "tolerance", Value: "5e-4"},
		},
		mostCompared: 15,
		inputs: func(s settings) (task.Request, error) {
			drawings, err := digits(s["digit"], 0, s["count"])
			if err != nil {
				return task.Request{}, err
			}
			return imageRequest(fmt.Sprintf("Handwritten digit %d, %d of them", s["digit"], s["count"]), drawings)
		},
	}
}

func classificationDemo() Demo {
	// The last images of each digit are set aside, so that no test is among the examples.
	const mostTests = 50
	return Demo{
		Name:  "classification",
		Title: "Reading digits",
		About: "Handwritten digits, each with its label.",
		outlook: "Each digit's examples are boiled down to one barycenter. A digit that it has not seen gets the " +
			"label of the nearest.",
		Credit: mnist.Credit,
		Parameters: []Parameter{
			wholeNumber("classes", "Digits", "Take the digits from 0 up to this many.", 2, 5, 10),
			wholeNumber("count", "Examples", "The training images of each digit.", 1, 30, mnist.PerDigit-mostTests),
			wholeNumber("unseen", "Tests", "The test images of each digit.", 1, 6, mostTests),
		},
		options: []task.Field{
			{Name: "kind", Value: "classification"},
			{Name: "method", Value: "multiset-enumeration"},
			{Name: "t", Value: "1"},
		},
		inputs: func(s settings) (task.Request, error) {
			var training, tests []drawing
			for digit := range s["classes"] {
				examples, err := digits(digit, 0, s["count"])
				if err != nil {
					return task.Request{}, err
				}
				unseen, err := digits(digit, mnist.PerDigit-mostTests, s["unseen"])
				if err != nil {
					return task.Request{}, err
				}
				training = append(training, examples...)
				tests = append(tests, unseen...)
			}
			request, err := imageRequest(fmt.Sprintf("Reading the digits 0 to %d", s["classes"]-1), training)
			if err != nil {
				return task.Request{}, err
			}
			request.Tests, err = pngFiles(tests)
			return request, err
		},
	}
}

func clusteringDemo() Demo {
	return Demo{
		Name:  "clustering",
		Title: "Sorting digits",
		About: "Handwritten digits of several classes.",
		outlook: "They are sorted by shape alone, each to the nearest of a few barycenters. Their labels only show " +
			"how that went.",
		Credit: mnist.Credit,
		Parameters: []Parameter{
			wholeNumber("classes", "Digits", "Take the digits from 0 up to this many.", 2, 5, 10),
			wholeNumber("count", "Images", "The images of each digit.", 1, 20, mnist.PerDigit),
			{Name: "clusters", Label: "Clusters", Help: "By default, one for each digit."},
			{Name: "seed", Label: "Seed", Help: "Another seed starts from other images.", Default: "1"},
		},
		options: []task.Field{{Name: "kind", Value: "clustering"}},
		inputs: func(s settings) (task.Request, error) {
			var all []drawing
			for digit := range s["classes"] {
				drawings, err := digits(digit, 0, s["count"])
				if err != nil {
					return task.Request{}, err
				}
				all = append(all, drawings...)
			}
			request, err := imageRequest(fmt.Sprintf("Sorting the digits 0 to %d", s["classes"]-1), all)
			request.Options.Clusters = s["classes"]
			return request, err
		},
	}
}

// digits puts the images in a folder that is named after their digit, which labels them.
func digits(digit, first, count int) ([]drawing, error) {
	drawings := make([]drawing, count)
	for i := range drawings {
		img, err := mnist.Image(digit, first+i)
		if err != nil {
			return nil, err
		}
		drawings[i] = drawing{fmt.Sprintf("%d/%03d", digit, first+i), img}
	}
	return drawings, nil
}
