// Barycenter computes Wasserstein barycenters, as a web app, a JSON API and a command.
package main

import (
	"os"

	"github.com/barycenter/barycenter/web"
)

func main() { os.Exit(web.Main()) }
