(** Three rules that bound the gain of an independent set: pairs of spans that are disjoint in both
    trees. The rules are potentials on leaves, a case split and, where order is kept, a table.

    A rule returns its bound. If it fails it returns [limit], which stands for "no bound". *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Tables Spans.
Import ListNotations.
Local Open Scope N_scope.

Definition proper (x : span * span) := lo (fst x) < hi (fst x) /\ lo (snd x) < hi (snd x).
Definition disjoint a b := before a b \/ before b a.
Definition precedes (x y : span * span) := before (fst x) (fst y) /\ before (snd x) (snd y).
Definition apart (in_order : bool) (x y : span * span) :=
  disjoint (fst x) (fst y) /\ disjoint (snd x) (snd y) /\
  (in_order = true -> precedes x y \/ precedes y x).

(** A potential is at a position. It pays for every span that holds the position. *)
Inductive cases :=
  | Potentials (scale : N) (on_rows on_columns : list (N * N))
  | SplitRow (at_span : N * N) (unused used : cases)
  | SplitColumn (at_span : N * N) (unused used : cases).
Inductive method := ByTable | ByCases (c : cases).

(** The spans that may be chosen in one tree. They start from [first] on, and before [last]. After
    a span, no other starts before its [next]. The table needs them from right to left. *)
Record forest := { spans : list span; next : span -> N; first : N; last : N }.

Definition well_formed F := forall a, In a (spans F) ->
  first F <= lo a < last F /\ forall b, In b (spans F) -> lo a <= lo b -> a = b \/ next F a <= lo b.

Definition holds a position := (lo a <=? position) && (position <? hi a).
Definition price (potentials : list (N * N)) a :=
  sum (fun p => if holds a (fst p) then snd p else 0) potentials.

Definition is_span (s : N * N) a := (lo a =? fst s) && (hi a =? snd s).
Definition if_unused s := filter (fun a => negb (is_span s a)).
Definition if_used s := filter (fun a => is_span s a || (hi a <=? fst s) || (snd s <=? lo a)).

Lemma sum_filter_le {A} (g : A -> N) test l l' :
  NoDup l -> (forall x, In x l -> test x = true -> In x l') -> sum g (filter test l) <= sum g l'.
Proof. intros ? within. apply sum_incl; [now apply NoDup_filter|]. intros x []%filter_In. auto. Qed.

Lemma sum_scale {A} (g : A -> N) k l : sum (fun x => k * g x) l = k * sum g l.
Proof. induction l; cbn [sum]; lia. Qed.

Lemma sum_zero {A} (g : A -> N) l : (forall x, In x l -> g x = 0) -> sum g l = 0.
Proof. induction l; cbn [sum In]; intros zero; [easy|]. rewrite zero, IHl; auto. Qed.

Lemma some_or_none {A} (test : A -> bool) l :
  (exists x, In x l /\ test x = true) \/ forall x, In x l -> test x = false.
Proof. destruct (find test l) eqn:found; eauto using find_some, find_none. Qed.

Lemma fold_left_keeps {A B} (Q : A -> Prop) (step : A -> B -> A) l :
  (forall a b, In b l -> Q a -> Q (step a b)) -> forall a, Q a -> Q (fold_left step l a).
Proof. induction l; cbn; auto. Qed.

(** Disjoint spans share no potential. *)
Lemma prices_within_total {A} (side : A -> span) l potentials :
  NoDup l -> (forall x y, In x l -> In y l -> x = y \/ disjoint (side x) (side y)) ->
  sum (fun x => price potentials (side x)) l <= sum snd potentials.
Proof.
  intros distinct separate. unfold price. induction potentials as [|[at_leaf value] rest IH].
  { now rewrite sum_zero. }
  cbn [sum fst snd]. rewrite sum_add. apply N.add_le_mono; [clear IH | easy].
  induction distinct as [|x l fresh _ IH]; cbn [sum]; [lia|].
  destruct (holds (side x) at_leaf) eqn:ours; [|apply IH; auto using in_cons].
  rewrite sum_zero; [lia|]. intros y later. destruct (holds (side y) _) eqn:theirs; [|easy].
  apply andb_prop in ours as [?%N.leb_le ?%N.ltb_lt], theirs as [?%N.leb_le ?%N.ltb_lt].
  destruct (separate x y) as [->|]; auto using in_eq, in_cons; [easy|].
  unfold disjoint, before in *. lia.
Qed.

Lemma used_or_not {A} (side : A -> span) l s all :
  (forall x y, In x l -> In y l -> x = y \/ disjoint (side x) (side y)) ->
  (forall x, In x l -> In (side x) all) ->
  (forall x, In x l -> In (side x) (if_unused s all)) \/
  (forall x, In x l -> In (side x) (if_used s all)).
Proof.
  intros separate listed.
  destruct (some_or_none (fun x => is_span s (side x)) l) as [(y & chosen & same)|none];
    [right | left]; intros x member; apply filter_In; (split; [auto|]); [|now rewrite none].
  destruct (separate x y) as [->|]; auto; [now rewrite same|].
  apply andb_prop in same as [<-%N.eqb_eq <-%N.eqb_eq].
  rewrite !orb_true_iff, !N.leb_le. unfold disjoint, before in *. tauto.
Qed.

Section Rules.
  Variables (in_order : bool) (gain : span -> span -> N) (limit : N).

  (** Gains are whole, so the total of the potentials is rounded down. *)
  Fixpoint by_cases c rows columns :=
    match c with
    | Potentials scale on_rows on_columns =>
        let priced := map (fun b => (b, price on_columns b)) columns in
        let covered a :=
          let own := price on_rows a in
          let with_a := gain a in
          forallb (fun '(b, other) => scale * with_a b <=? own + other) priced in
        if (0 <? scale) && forallb covered rows
        then (sum snd on_rows + sum snd on_columns) / scale
        else limit
    | SplitRow s unused used =>
        N.max (by_cases unused (if_unused s rows) columns) (by_cases used (if_used s rows) columns)
    | SplitColumn s unused used =>
        N.max (by_cases unused rows (if_unused s columns)) (by_cases used rows (if_used s columns))
    end.

  Variables R C : forest.

  (** The cell at two positions bounds the pairs that start there or later. Here and in [gain], a
      [let] before a [fun] does the work for a row once, and not for each of its cells. *)
  Definition in_row (row : table N) j := if last C <=? j then 0 else get_or limit row j.
  Definition cell (cells : table (table N)) i :=
    if last R <=? i then fun _ => 0 else in_row (get_or empty cells i).

  Definition fill cells a :=
    let without_a := cell cells (next R a) in
    let after_a := cell cells (hi a) in
    let with_a := gain a in
    let extend row b :=
      set row (lo b) (N.max (N.max (without_a (lo b)) (in_row row (next C b)))
                            (with_a b + after_a (hi b))) in
    set cells (lo a) (fold_left extend (spans C) empty).

  Definition by_table := cell (fold_left fill (spans R) empty) (first R) (first C).

  Definition best_gain m :=
    match m with
    | ByTable => if in_order then by_table else limit
    | ByCases c => by_cases c (spans R) (spans C)
    end.

  (** * Soundness *)

  Variable chosen : list (span * span).
  Hypothesis distinct : NoDup chosen.
  Hypothesis all_proper : forall x, In x chosen -> proper x.
  Hypothesis independent : forall x y, In x chosen -> In y chosen -> x = y \/ apart in_order x y.

  Definition gains := sum (fun x => gain (fst x) (snd x)).

  Lemma by_cases_sound c : forall rows columns,
    (forall x, In x chosen -> In (fst x) rows) -> (forall x, In x chosen -> In (snd x) columns) ->
    N.min limit (gains chosen) <= by_cases c rows columns.
  Proof.
    assert (forall x y, In x chosen -> In y chosen -> x = y \/ disjoint (fst x) (fst y)) as ours.
    { intros x y ? ?. destruct (independent x y) as [|(? & ? & _)]; auto. }
    assert (forall x y, In x chosen -> In y chosen -> x = y \/ disjoint (snd x) (snd y)) as theirs.
    { intros x y ? ?. destruct (independent x y) as [|(? & ? & _)]; auto. }
    induction c as [scale on_rows on_columns|s ? unused ? used|s ? unused ? used];
      intros rows columns in_rows in_columns; cbn [by_cases].
    - destruct (_ && _) eqn:tests; [|lia]. apply andb_prop in tests as [?%N.ltb_lt covered].
      rewrite N.le_min_r. apply N.div_le_lower_bound; [lia|].
      rewrite <- (N.add_le_mono _ _ _ _ (prices_within_total fst _ on_rows distinct ours)
                                        (prices_within_total snd _ on_columns distinct theirs)).
      unfold gains. rewrite <- sum_add, <- sum_scale. apply sum_le. intros x member.
      rewrite forallb_forall in covered. specialize (covered _ (in_rows _ member)).
      rewrite forallb_forall in covered.
      apply N.leb_le, (covered _ (in_map _ _ _ (in_columns _ member))).
    - apply N.max_le_iff. destruct (used_or_not fst _ s _ ours in_rows); auto.
    - apply N.max_le_iff. destruct (used_or_not snd _ s _ theirs in_columns); auto.
  Qed.

  Hypotheses (R_formed : well_formed R) (C_formed : well_formed C).
  Hypothesis listed : forall x, In x chosen -> In (fst x) (spans R) /\ In (snd x) (spans C).

  Definition onward i j := filter (fun x => (i <=? lo (fst x)) && (j <=? lo (snd x))) chosen.

  Lemma In_onward i j x : In x (onward i j) <-> In x chosen /\ i <= lo (fst x) /\ j <= lo (snd x).
  Proof. unfold onward. now rewrite filter_In, andb_true_iff, !N.leb_le. Qed.

  Lemma onward_within i j l : incl (onward i j) l -> gains (onward i j) <= gains l.
  Proof. now apply sum_incl, NoDup_filter. Qed.

  (** If both [a] and [b] are used, then they are paired with each other, or order is broken. *)
  Lemma three_ways a b : in_order = true -> In a (spans R) -> In b (spans C) ->
    let here := gains (onward (lo a) (lo b)) in
    here <= gains (onward (next R a) (lo b)) \/ here <= gains (onward (lo a) (next C b)) \/
    here <= gain a b + gains (onward (hi a) (hi b)).
  Proof.
    intros kept [_ after_a]%R_formed [_ after_b]%C_formed.
    destruct (some_or_none (fun x => lo (fst x) <? next R a) (onward (lo a) (lo b)))
      as [(x & (has_x & ? & ?)%In_onward & ?%N.ltb_lt)|none].
    2: { left. apply onward_within. intros x member. apply none in member as later.
         apply N.ltb_ge in later. rewrite In_onward in *. tauto. }
    destruct (some_or_none (fun y => lo (snd y) <? next C b) (onward (lo a) (lo b)))
      as [(y & (has_y & ? & ?)%In_onward & ?%N.ltb_lt)|none].
    2: { right. left. apply onward_within. intros y member. apply none in member as later.
         apply N.ltb_ge in later. rewrite In_onward in *. tauto. }
    destruct (after_a (fst x)) as [->|]; [now apply listed | easy | | lia].
    destruct (after_b (snd y)) as [->|]; [now apply listed | easy | | lia].
    destruct (all_proper x has_x), (all_proper y has_y).
    destruct (independent x y) as [<-|(_ & _ & order)]; auto.
    2: { specialize (order kept). unfold precedes, before in order. lia. }
    do 2 right. apply (onward_within _ _ (x :: _)). intros z (has_z & ? & ?)%In_onward.
    destruct (independent x z) as [|(_ & _ & order)]; auto; [now left | right].
    destruct (all_proper z has_z). apply In_onward. split; [easy|].
    specialize (order kept). unfold precedes, before in order. lia.
  Qed.

  Definition true_row i (row : table N) :=
    forall j, N.min limit (gains (onward i j)) <= get_or limit row j.
  Definition true_cells (cells : table (table N)) := forall i, true_row i (get_or empty cells i).

  Lemma empty_row i : true_row i empty.
  Proof. intros j. unfold get_or. rewrite get_empty. lia. Qed.

  Lemma nothing_beyond i j : last R <= i \/ last C <= j -> N.min limit (gains (onward i j)) <= 0.
  Proof.
    intros beyond. rewrite N.le_min_r. apply (onward_within _ _ []).
    intros x ([[? _]%R_formed [? _]%C_formed]%listed & ? & ?)%In_onward. lia.
  Qed.

  Lemma in_row_sound i row j : true_row i row -> N.min limit (gains (onward i j)) <= in_row row j.
  Proof. unfold in_row. destruct (N.leb_spec (last C) j); auto using nothing_beyond. Qed.

  Lemma cell_sound cells i j :
    true_cells cells -> N.min limit (gains (onward i j)) <= cell cells i j.
  Proof.
    unfold cell. destruct (N.leb_spec (last R) i); auto using nothing_beyond, in_row_sound.
  Qed.

  Lemma fill_sound cells a :
    in_order = true -> In a (spans R) -> true_cells cells -> true_cells (fill cells a).
  Proof.
    intros kept has_a all_true i. unfold fill, get_or at 1. rewrite get_set.
    destruct (N.eqb_spec (lo a) i) as [<-|]; [|apply all_true].
    apply fold_left_keeps; [|apply empty_row]. intros row b has_b so_far j.
    unfold get_or at 1. rewrite get_set. destruct (N.eqb_spec (lo b) j) as [<-|]; [|apply so_far].
    pose proof (cell_sound cells (next R a) (lo b) all_true).
    pose proof (in_row_sound _ _ (next C b) so_far).
    pose proof (cell_sound cells (hi a) (hi b) all_true).
    destruct (three_ways a b kept has_a has_b) as [|[|]]; lia.
  Qed.

  Lemma by_table_sound : in_order = true -> N.min limit (gains chosen) <= by_table.
  Proof.
    intros kept. unfold by_table. rewrite <- cell_sound.
    - apply N.min_le_compat_l, sum_incl; [easy|]. intros x member. apply In_onward.
      now destruct (listed x member) as [[? _]%R_formed [? _]%C_formed].
    - apply fold_left_keeps; [auto using fill_sound|].
      intros i. unfold get_or. rewrite get_empty. apply empty_row.
  Qed.

  Theorem best_gain_sound m : N.min limit (gains chosen) <= best_gain m.
  Proof.
    destruct m; cbn [best_gain]; [|apply by_cases_sound; apply listed].
    generalize by_table_sound. destruct in_order; [auto | lia].
  Qed.
End Rules.
