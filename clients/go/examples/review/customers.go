package main

import (
	"fmt"
	"iter"
	"slices"
	"strconv"

	goldsmith "goldsmith/clients/go"
)

// A customer is made up, and has two records that spell each value differently.
type customer struct {
	id             string
	names, streets [2]string
}

var (
	givenNames = []string{"Mary", "James", "Olga", "Tariq", "Wei", "Nora", "Pablo"}
	surnames   = []string{"Lee", "Smith", "Petrov", "Haddad", "Chen", "Quinn", "Okafor", "Berg", "Ito"}
	trees      = []string{"Elm", "Oak", "Birch", "Cedar", "Willow"}
	ways       = [][2]string{{"Street", "St"}, {"Avenue", "Ave"}, {"Road", "Rd"}, {"Lane", "Ln"}}
)

func customerNumber(n int) customer {
	given, surname := givenNames[n%len(givenNames)], surnames[n%len(surnames)]
	house, way := fmt.Sprintf("%d %s ", n+1, trees[n%len(trees)]), ways[n%len(ways)]
	return customer{
		id:      strconv.Itoa(n),
		names:   [2]string{given + " " + surname, surname + ", " + given},
		streets: [2]string{house + way[0], house + way[1]},
	}
}

func rows(customers int) iter.Seq2[[]goldsmith.Value, error] {
	return func(yield func([]goldsmith.Value, error) bool) {
		for n := range customers {
			c := customerNumber(n)
			for i := range c.names {
				if !yield(goldsmith.Texts(c.id, c.names[i], c.streets[i]), nil) {
					return
				}
			}
		}
	}
}

// check sees that both records now agree with the golden record, on one of their own spellings.
func (c customer) check(cluster *goldsmith.Cluster) error {
	if cluster.ID.Text != c.id || len(cluster.Records) != len(c.names) {
		return fmt.Errorf("in place of customer %s came cluster %q, with %d records",
			c.id, cluster.ID.Text, len(cluster.Records))
	}
	for column, spellings := range map[string][2]string{"name": c.names, "street": c.streets} {
		golden := cluster.Golden[column]
		if !slices.Contains(spellings[:], golden.Text) {
			return fmt.Errorf("customer %s has the golden %s %q", c.id, column, golden.Text)
		}
		for _, record := range cluster.Records {
			if value := record.Values[column]; value != golden {
				return fmt.Errorf("customer %s still has %q beside %q", c.id, value.Text, golden.Text)
			}
		}
	}
	return nil
}
