package goldsmith

import (
	"context"
	"crypto/rand"

	v1 "goldsmith/clients/go/goldsmithv1"
)

// A Rewrite is all the members of a group that turn one value into one other.
type Rewrite struct {
	// ID names it in [ApproveOptions].
	ID            uint32
	Before, After string
	// Members is how many there are.
	Members int
	// Unusual says why it stands out from its group. It is empty if it does not.
	Unusual string
	// Example is one of them, with its cluster and spans. Only [Session.Rewrites] fills it.
	Example *v1.Member
}

// RewritesOf returns the rewrites that came with a group, the most frequent first. If they pass
// 1 MiB, [Session.Rewrites] has the rest.
func RewritesOf(group *v1.Group) []Rewrite { return readRewrites(group.GetRewrites()) }

// RewritesOptions says which of a group's rewrites to list.
type RewritesOptions struct {
	// Offset passes over this many. With a Limit of zero the server chooses how many to send.
	Offset, Limit uint32
	// UnusualEarly puts the unusual ones straight after the most frequent.
	UnusualEarly bool
	// Applied lists what the group's approval did, and not what was offered.
	Applied bool
	// Outcome lists only the members that fared so in that approval.
	Outcome v1.Outcome
}

// Rewrites returns part of the list of a group's rewrites, and the length of the whole.
func (s *Session) Rewrites(
	ctx context.Context, groupID uint64, options RewritesOptions,
) (page []Rewrite, total int, err error) {
	reply, err := call(ctx, s.client, s.client.stub.ListRewrites, &v1.ListRewritesRequest{
		SessionId: s.id, GroupId: groupID, Offset: options.Offset, Limit: options.Limit,
		UnusualEarly: options.UnusualEarly, Applied: options.Applied, Outcome: options.Outcome,
	})
	return readRewrites(reply.GetRewrites()), int(reply.GetRewrites().GetTotal()), err
}

func readRewrites(packed *v1.Rewrites) []Rewrite {
	rewrites := make([]Rewrite, len(packed.GetIds()))
	for i, id := range packed.GetIds() {
		rewrites[i] = Rewrite{
			ID: id, Before: packed.Befores[i], After: packed.Afters[i],
			Members: int(packed.MemberCounts[i]), Unusual: packed.Unusual[id],
		}
	}
	for i, example := range packed.GetExamples() {
		rewrites[i].Example = example
	}
	return rewrites
}

// Preview says what [Session.Approve] would change now, given the same options.
func (s *Session) Preview(ctx context.Context, groupID uint64, options ApproveOptions) (*v1.Effect, error) {
	reply, err := call(ctx, s.client, s.client.stub.PreviewVerdict, &v1.PreviewVerdictRequest{
		SessionId: s.id, GroupId: groupID, Reverse: options.Reverse, ExcludedMemberIds: options.Exclude,
		ExcludedRewriteIds: options.ExcludeRewrites, Corrections: options.corrections(),
	})
	return reply.GetEffect(), err
}

// An OwnRule replaces a whole value, or a word inside values, throughout a column.
type OwnRule struct {
	Column string
	// Find is taken letter for letter.
	Find, Replacement string
	// Word finds whole words inside values, and not whole values.
	Word bool
	// Examples is how many members to send with the group. Zero means five.
	Examples uint32
}

// OfferRule offers a steward's own rule as a group, which is its preview: approve it, or release
// it. It returns [ErrFinished] if the rule matches nothing.
func (s *Session) OfferRule(ctx context.Context, rule OwnRule) (*v1.Group, error) {
	return offered(call(ctx, s.client, s.client.stub.OfferRule, &v1.OfferRuleRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer, Column: rule.Column,
		Find: rule.Find, Replacement: rule.Replacement, Word: rule.Word, Examples: unlessZero(rule.Examples),
	}))
}

// OfferStandardForm offers to write a whole column in one of its type's standard forms, such as
// "e164". The group is the preview. It returns [ErrFinished] if the column is in that form.
func (s *Session) OfferStandardForm(ctx context.Context, column, form string) (*v1.Group, error) {
	return offered(call(ctx, s.client, s.client.stub.OfferRule, &v1.OfferRuleRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer, Column: column, StandardForm: form,
	}))
}

// Release lets go of a group with no verdict. A groupID of 0 means all that the reviewer holds.
func (s *Session) Release(ctx context.Context, groupID uint64) error {
	_, err := call(ctx, s.client, s.client.stub.ReleaseGroup, &v1.ReleaseGroupRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer, GroupId: groupID,
	})
	return err
}
