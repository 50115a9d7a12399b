package templates

// Clusters shows each of a clustering's barycenters with its members.
type Clusters struct {
	Note  string
	Rows  []Cluster
	Pager Pager
	// Labels, if set, counts the members by their labels.
	Labels *LabelTable
}

// Cluster is one barycenter, and some of its members.
type Cluster struct {
	ID        string
	Title     Link
	Picture   Picture
	Facts     []Fact
	Downloads []Link
	Members   []Member
	// More, if it has a URL, leads to all the members. Pager then turns their pages.
	More  Link
	Pager Pager
}

// Member is an input beside its cluster's barycenter.
type Member struct {
	// URL shows its transport.
	URL     string
	Picture Picture
	// Title names it and gives its cost. Caption is its label.
	Title, Caption string
}

// LabelTable has a row for each cluster, and a column for each label.
type LabelTable struct {
	Note   string
	Labels []string
	Rows   []LabelRow
}

// LabelRow counts one cluster's members. Most is the column of its commonest label, or −1.
type LabelRow struct {
	Title  string
	Counts []string
	Most   int
}
