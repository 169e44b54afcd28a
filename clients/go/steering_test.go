package goldsmith_test

import (
	"strings"
	"testing"

	goldsmith "goldsmith/clients/go"
	v1 "goldsmith/clients/go/goldsmithv1"
)

var boulevards = [][]string{
	{"Elm Blvd", "Elm Boulevard"}, {"Elm Blvd", "Elm Boulevard"}, {"Elm Blvd", "Elm Boulevard"},
	{"Oak Blvd", "Oak Boulevard"}, {"Oak Blvd", "Oak Boulevard"}, {"Ash Blvd", "Ash Boulevard"},
}

func TestRewritesAreLeftOutTurnedAndTyped(t *testing.T) {
	ctx, session := t.Context(), start(t, plainClient(t), boulevards).As("ann")
	group := must(session.NextGroup(ctx, best))(t)
	rewrites := goldsmith.RewritesOf(group)
	elm, oak, ash := rewrites[0], rewrites[1], rewrites[2]
	equal(t, elm, goldsmith.Rewrite{ID: elm.ID, Before: "Elm Blvd", After: "Elm Boulevard", Members: 3})
	page, total, err := session.Rewrites(ctx, group.Id, goldsmith.RewritesOptions{Offset: 2})
	succeed(t, err)
	equal(t, []int{len(page), total, int(page[0].Example.ClusterIndex)}, []int{1, 3, 5})

	choices := goldsmith.ApproveOptions{
		Turn: []uint32{elm.ID}, Results: map[uint32]string{oak.ID: "Oak Way"}, ExcludeRewrites: []uint32{ash.ID},
	}
	equal(t, must(session.Preview(ctx, group.Id, choices))(t).CellsChanged, 7)
	verdict := must(session.Approve(ctx, group.Id, choices))(t)
	equal(t, current(t, session)[2:], [][]string{
		{"Elm Blvd", "Elm Blvd"}, {"Oak Way", "Oak Way"}, {"Oak Way", "Oak Way"}, boulevards[5],
	})
	equal(t, must(session.Progress(ctx))(t).LastVerdict.Id, verdict.Id)
	book := must(session.ExportRules(ctx, goldsmith.RulesOptions{Signed: true}))(t)
	equal(t, strings.Contains(book, `signed "ann"`), true)
}

func TestAnOwnRuleIsPreviewedReleasedAndUndone(t *testing.T) {
	ctx, session := t.Context(), start(t, plainClient(t), boulevards)
	first := must(session.Approve(ctx, must(session.NextGroup(ctx, best))(t).Id, asShown))(t)
	rule := goldsmith.OwnRule{Column: "value", Find: "Ash", Replacement: "Yew"}
	_, err := session.OfferRule(ctx, rule)
	equal(t, err, goldsmith.ErrFinished)

	rule.Word = true
	succeed(t, session.Release(ctx, must(session.OfferRule(ctx, rule))(t).Id))
	_, err = session.NextGroup(ctx, best)
	equal(t, err, goldsmith.ErrFinished)
	second := must(session.Approve(ctx, must(session.OfferRule(ctx, rule))(t).Id, asShown))(t)
	equal(t, current(t, session)[5], []string{"Yew Boulevard", "Yew Boulevard"})

	rule.Find, rule.Replacement = "Yew", "Fir"
	third := must(session.Approve(ctx, must(session.OfferRule(ctx, rule))(t).Id, asShown))(t)
	equal(t, must(session.Dependents(ctx, second.Id))(t)[0].Id, third.Id)
	must(session.UndoAndRelease(ctx, first.Id))(t)
	history := must(session.History(ctx, goldsmith.HistoryOptions{AfterRevision: third.Id}))(t)
	equal(t, []uint64{uint64(history.Total), history.Verdicts[0].Id}, []uint64{1, first.Id})
}

func TestClustersAreFoundAndAnOvertakenOverrideIsRefused(t *testing.T) {
	ctx, session := t.Context(), start(t, plainClient(t), boulevards)
	found, total, err := session.Search(ctx, goldsmith.Query{Text: "OAK", Offset: 1})
	succeed(t, err)
	equal(t, []int{total, len(found), int(found[0].Index)}, []int{2, 1, 4})

	must(session.ReplaceGoldenValue(ctx, found[0], "value", goldsmith.Text("mine")))(t)
	_, err = session.ReplaceGoldenValue(ctx, found[0], "value", goldsmith.Text("late"))
	fails(t, err, goldsmith.ErrConflict, "set this golden value")
	_, total, err = session.Search(ctx, goldsmith.Query{Filter: v1.ClusterFilter_CLUSTER_FILTER_OVERRIDDEN})
	succeed(t, err)
	equal(t, total, 1)

	profile := must(session.ColumnProfiles(ctx, goldsmith.ProfileOptions{}))(t)[0]
	equal(t, []uint32{profile.Filled, profile.Distinct, profile.Disagreeing}, []uint32{12, 6, 6})
}
