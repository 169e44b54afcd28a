package goldsmith

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"iter"
	"time"

	"google.golang.org/grpc/codes"

	v1 "goldsmith/clients/go/goldsmithv1"
)

var (
	// ErrFinished is what [Session.NextGroup] returns when there is no group to offer.
	ErrFinished = errors.New("goldsmith: no group to offer")
	// ErrBudgetSpent is the kind of [ErrFinished] that a larger question budget may cure.
	ErrBudgetSpent = fmt.Errorf("%w: the question budget is spent", ErrFinished)
)

// A followed stream that has lasted this long was healthy, however long ago its last group came.
const healthyAfter = time.Minute

// GroupOptions says which groups to ask for. The zero value asks for the best of any column.
type GroupOptions struct {
	// Column limits the search to one standardized column.
	Column string
	// Examples is how many members to send with each group. Zero means five.
	Examples uint32
	// QuestionBudget replaces the session's.
	QuestionBudget *uint32
	// OnSearching is called now and then during a long search.
	OnSearching func(*v1.Searching)
	// Scope is SCOPE_COLUMN for house styles that make a whole column uniform, SCOPE_GOLDEN for
	// questions on which source to believe, and SCOPE_ANY for whichever question is worth most.
	// Zero means questions on clusters.
	Scope v1.Scope
}

// NextGroup returns the reviewer's open group, or else the best new one, or [ErrFinished].
// Ending the context stops the search.
func (s *Session) NextGroup(ctx context.Context, options GroupOptions) (*v1.Group, error) {
	offer, err := s.nextOffer(ctx, options)
	return offer.GetGroup(), err
}

// A skipped group comes again after all the others. A loop that always skips it must still end.
const mostOffers = 2

// Groups gives each group in turn, found after the verdict on the last. Decide each one before
// taking the next: a group that would only come again ends the loop with [ErrConflict].
// A skipped group comes once more, after the others.
func (s *Session) Groups(ctx context.Context, options GroupOptions) iter.Seq2[*v1.Group, error] {
	return sequence(func(emit func(*v1.Group) bool) error {
		var last *v1.NextGroupResponse
		offers := map[uint64]int{}
		for {
			offer, err := s.nextOffer(ctx, options)
			if err != nil {
				return unlessFinished(err)
			}
			group := offer.GetGroup()
			if group.Id == last.GetGroup().GetId() && offer.Revision == last.GetRevision() {
				return failure(codes.FailedPrecondition, "group %d has no verdict, so it would come "+
					"again for ever: approve, reject or skip each group, or use FollowGroups", group.Id)
			}
			offers[group.Id]++
			if last = offer; offers[group.Id] > mostOffers || !emit(group) {
				return nil
			}
		}
	})
}

// FollowGroups is like [Session.Groups], but waits for each verdict, which may come from another
// process and at any time.
func (s *Session) FollowGroups(ctx context.Context, options GroupOptions) iter.Seq2[*v1.Group, error] {
	return sequence(func(emit func(*v1.Group) bool) error {
		return unlessFinished(s.search(ctx, options, true, func(offer *v1.NextGroupResponse) bool {
			return emit(offer.GetGroup())
		}))
	})
}

func unlessFinished(err error) error {
	if errors.Is(err, ErrFinished) {
		return nil
	}
	return err
}

func (s *Session) nextOffer(ctx context.Context, options GroupOptions) (first *v1.NextGroupResponse, err error) {
	err = s.search(ctx, options, false, func(offer *v1.NextGroupResponse) bool {
		first = offer
		return false
	})
	return first, err
}

// search hands over each reply that offers a group, until offered returns false.
func (s *Session) search(
	ctx context.Context, options GroupOptions, follow bool, offered func(*v1.NextGroupResponse) bool,
) error {
	request := &v1.NextGroupRequest{
		SessionId:      s.id,
		Reviewer:       s.reviewer,
		Column:         options.Column,
		Examples:       unlessZero(options.Examples),
		Follow:         follow,
		QuestionBudget: options.QuestionBudget,
		Scope:          options.Scope,
	}
	if err := checkText(request); err != nil {
		return err
	}
	retry := &retrier{client: s.client}
	var last *v1.NextGroupResponse
	return retry.run(ctx, s.id, func(ctx context.Context) error {
		stream, err := s.client.stub.NextGroup(ctx, request)
		if err != nil {
			return err
		}
		for began := time.Now(); ; {
			reply, err := receive(stream)
			if err != nil {
				if follow && time.Since(began) > healthyAfter {
					retry.progressed()
				}
				return err
			}
			switch event := reply.Event.(type) {
			case *v1.NextGroupResponse_Searching:
				if options.OnSearching != nil {
					options.OnSearching(event.Searching)
				}
			case *v1.NextGroupResponse_Finished:
				finish(stream)
				if event.Finished.GetBudgetSpent() {
					return final{ErrBudgetSpent}
				}
				return final{ErrFinished}
			case *v1.NextGroupResponse_Group:
				if !follow {
					finish(stream)
				}
				// A resumed stream begins with the group that is still open. At a later revision,
				// it may have been skipped and come back.
				repeat := event.Group.GetId() == last.GetGroup().GetId() &&
					reply.Revision == last.GetRevision()
				last = reply
				retry.progressed()
				if !repeat && !offered(reply) {
					return nil
				}
			}
		}
	})
}

func unlessZero(number uint32) *uint32 {
	if number == 0 {
		return nil
	}
	return &number
}

// Members gives every member of a group, fetched a page at a time.
func (s *Session) Members(ctx context.Context, groupID uint64) iter.Seq2[*v1.Member, error] {
	return pages(func(token string) ([]*v1.Member, string, error) {
		reply, err := call(ctx, s.client, s.client.stub.ListGroupMembers, &v1.ListGroupMembersRequest{
			SessionId: s.id, GroupId: groupID, PageToken: token,
		})
		return reply.GetMembers(), reply.GetNextPageToken(), err
	})
}

// HouseStyleOptions says how [Session.OfferHouseStyle] shows its group.
type HouseStyleOptions struct {
	// Examples is how many members to send with the group. Zero means five.
	Examples uint32
}

// OfferHouseStyle offers an approved change to the rest of its column, as a group to decide like
// any other. It returns [ErrFinished] if no other value would change, and [ErrConflict] if the
// change cannot be computed from a value alone.
func (s *Session) OfferHouseStyle(ctx context.Context, verdictID uint64, options HouseStyleOptions) (*v1.Group, error) {
	return offered(call(ctx, s.client, s.client.stub.OfferHouseStyle, &v1.OfferHouseStyleRequest{
		SessionId: s.id, RequestId: rand.Text(), Reviewer: s.reviewer,
		VerdictId: verdictID, Examples: unlessZero(options.Examples),
	}))
}

func offered[Reply interface{ GetGroup() *v1.Group }](reply Reply, err error) (*v1.Group, error) {
	if err == nil && reply.GetGroup() == nil {
		return nil, ErrFinished
	}
	return reply.GetGroup(), err
}
