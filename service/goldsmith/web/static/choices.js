// What a reviewer has chosen on one question, before answering. It is kept in the tab, so it lasts
// through a reload, another page of rewrites, and a look at a cluster.

const KEPT = "choices";

/** @typedef {{leftOut?: boolean, turned?: boolean, typed?: string}} Choice */

export class Choices {
  reversed = false;
  /** @type {Record<string, Choice>} by rewrite */
  rewrites = {};

  /** @param {string} group */
  constructor(group) {
    this.group = group;
    const kept = JSON.parse(sessionStorage.getItem(KEPT) ?? "{}");
    if (kept.group === group) Object.assign(this, kept);
  }

  /** @param {string} rewrite */
  of(rewrite) {
    return this.rewrites[rewrite] ??= {};
  }

  keep() {
    sessionStorage.setItem(KEPT, JSON.stringify(this));
  }

  /** @returns {[string, string][]} the fields that an approval sends */
  fields() {
    /** @type {[string, string][]} */
    const fields = this.reversed ? [["reversed", "yes"]] : [];
    for (const [id, { leftOut, turned, typed }] of Object.entries(this.rewrites)) {
      if (leftOut) fields.push(["left_out", id]);
      else if (typed !== undefined) fields.push([`typed:${id}`, typed]);
      else if (turned) fields.push(["turned", id]);
    }
    return fields;
  }

  /** @param {"left_out" | "turned" | "typed"} kind */
  count(kind) {
    return this.fields().filter(([name]) => name.startsWith(kind)).length;
  }
}
