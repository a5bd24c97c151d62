(** Arrays that are quick to index, and sums over lists. *)

From Coq Require Import List NArith Bool Lia FMapPositive Permutation Orders Mergesort.
From Treecheck Require Import Problem.
Import ListNotations.
Local Open Scope N_scope.

(** Splits the hypotheses that say that a conjunction of tests came out true. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

(** * Tables *)

Definition table := PositiveMap.t.
Definition empty {A} : table A := PositiveMap.empty A.
Definition get {A} (t : table A) i := PositiveMap.find (N.succ_pos i) t.
Definition set {A} (t : table A) i x : table A := PositiveMap.add (N.succ_pos i) x t.
Definition get_or {A} (default : A) t i := match get t i with Some x => x | None => default end.
Definition has {A} (t : table A) i := match get t i with Some _ => true | None => false end.

Lemma get_empty {A} i : @get A empty i = None.
Proof. apply PositiveMap.gempty. Qed.

Lemma get_set {A} (t : table A) i x j : get (set t i x) j = if i =? j then Some x else get t j.
Proof.
  unfold get, set. destruct (N.eqb_spec i j) as [->|different].
  - apply PositiveMap.gss.
  - apply PositiveMap.gso. intros same. apply different, N.succ_inj.
    now rewrite <- !N.succ_pos_spec, same.
Qed.

Definition get2 {A} (t : table (table A)) i j := get (get_or empty t i) j.
Definition set2 {A} (t : table (table A)) i j x := set t i (set (get_or empty t i) j x).

Lemma get2_empty {A} i j : @get2 A empty i j = None.
Proof. unfold get2, get_or. now rewrite !get_empty. Qed.

Lemma get2_set2 {A} (t : table (table A)) i j x i' j' :
  get2 (set2 t i j x) i' j' = if (i =? i') && (j =? j') then Some x else get2 t i' j'.
Proof.
  unfold get2, set2, get_or at 1. rewrite get_set.
  destruct (N.eqb_spec i i') as [->|]; [apply get_set | reflexivity].
Qed.

Fixpoint of_pairs {A} (l : list (N * A)) : table A :=
  match l with [] => empty | (i, x) :: rest => set (of_pairs rest) i x end.

Lemma of_pairs_In {A} (l : list (N * A)) i x : get (of_pairs l) i = Some x -> In (i, x) l.
Proof.
  induction l as [|[j y] l IH]; cbn [of_pairs In]; [now rewrite get_empty|].
  rewrite get_set. destruct (N.eqb_spec j i); [left; congruence | auto].
Qed.

Lemma has_of_pairs {A} (l : list (N * A)) i : has (of_pairs l) i = true <-> In i (map fst l).
Proof.
  unfold has. induction l as [|[j y] l IH]; cbn [of_pairs In map fst]; [now rewrite get_empty|].
  rewrite get_set. destruct (N.eqb_spec j i); tauto.
Qed.

Lemma In_of_pairs {A} (l : list (N * A)) i x :
  NoDup (map fst l) -> In (i, x) l -> get (of_pairs l) i = Some x.
Proof.
  induction l as [|[j y] l IH]; cbn [of_pairs In map fst]; [tauto|].
  intros [fresh rest]%NoDup_cons_iff found. rewrite get_set.
  destruct found as [[= -> ->]|later]; [now rewrite N.eqb_refl|].
  destruct (N.eqb_spec j i) as [->|]; [|auto]. now apply (in_map fst) in later.
Qed.

(** * Arrays *)

Fixpoint numbered_from {A} i (l : list A) :=
  match l with [] => [] | x :: rest => (i, x) :: numbered_from (N.succ i) rest end.
Definition numbered {A} := @numbered_from A 0.
Definition of_list {A} (l : list A) := of_pairs (numbered l).

Lemma In_numbered_from {A} (l : list A) : forall first i x,
  In (i, x) (numbered_from first l) <-> first <= i /\ entry l (i - first) = Some x.
Proof.
  unfold entry. induction l as [|y l IH]; intros first i x; cbn [numbered_from In].
  - destruct (N.to_nat _); cbn; intuition discriminate.
  - rewrite IH. destruct (N.lt_trichotomy first i) as [less|[<-|more]].
    + replace (N.to_nat (i - first)) with (S (N.to_nat (i - N.succ first))) by lia. cbn.
      split; [intros [[= ? ?]|[]] | intros []; right]; intuition lia.
    + rewrite N.sub_diag. cbn. split; [intros [[= ->]|[]] | intros [_ [= ->]]]; intuition lia.
    + split; [intros [[= ? ?]|[]] | intros []]; lia.
Qed.

Lemma In_numbered {A} (l : list A) i x : In (i, x) (numbered l) <-> entry l i = Some x.
Proof. unfold numbered. rewrite In_numbered_from, N.sub_0_r. intuition lia. Qed.

Lemma NoDup_numbered {A} (l : list A) : NoDup (map fst (numbered l)).
Proof.
  unfold numbered. generalize 0. induction l as [|y l IH]; intros first; constructor; auto.
  intros [[i x] [same found%In_numbered_from]]%in_map_iff. cbn in same. lia.
Qed.

Lemma get_of_list {A} (l : list A) i : get (of_list l) i = entry l i.
Proof.
  destruct (entry l i) eqn:found.
  - apply In_of_pairs; [apply NoDup_numbered | now apply In_numbered].
  - destruct (get _ _) eqn:got; [|reflexivity]. apply of_pairs_In, In_numbered in got. congruence.
Qed.

Lemma label_of_list l i : get_or 0 (of_list l) i = label l i.
Proof. unfold get_or. rewrite get_of_list. apply nth_default_eq. Qed.

Lemma entry_below_count {A} (l : list A) i : i < count l <-> exists x, entry l i = Some x.
Proof.
  unfold count, entry. generalize (nth_error_Some l (N.to_nat i)).
  destruct (nth_error _ _) as [x|]; intros [short defined].
  - split; [eauto|]. assert (Some x <> None) as ?%short by easy. lia.
  - split; [|now intros []]. intros. exfalso. apply defined; [lia | reflexivity].
Qed.

(** [count], without a number in unary on the way. *)
Definition total {A} (l : list A) := fold_left (fun n _ => N.succ n) l 0.

Lemma total_count {A} (l : list A) : total l = count l.
Proof.
  unfold total, count. rewrite <- (N.add_0_l (N.of_nat _)). generalize 0.
  induction l as [|x l IH]; intros n; cbn [fold_left length]; [|rewrite IH]; lia.
Qed.

Fixpoint all_new (seen : table unit) l :=
  match l with [] => true | x :: rest => negb (has seen x) && all_new (set seen x tt) rest end.

Lemma all_new_NoDup l : forall seen,
  all_new seen l = true -> NoDup l /\ forall x, In x l -> has seen x = false.
Proof.
  induction l as [|y l IH]; cbn [all_new]; intros seen; [split; [constructor | easy]|].
  intros [unseen%negb_true_iff [distinct later]%IH]%andb_prop.
  assert (forall x, In x l -> y <> x /\ has seen x = false) as apart.
  { intros x new%later. unfold has in *. rewrite get_set in new. now destruct (N.eqb_spec y x). }
  split; [constructor; [intros []%apart|]; auto | intros x [<-|[]%apart]; auto].
Qed.

Lemma same_pair {A B} (h : A -> B) l x y :
  NoDup (map h l) -> In x l -> In y l -> h x = h y -> x = y.
Proof.
  induction l as [|z l IH]; cbn; [easy|]. intros [fresh rest]%NoDup_cons_iff [->|inx] [->|iny] same;
    auto; exfalso; apply fresh; [rewrite same | rewrite <- same]; now apply in_map.
Qed.

(** * Sums *)

Fixpoint sum {A} (g : A -> N) l := match l with [] => 0 | x :: rest => g x + sum g rest end.

Lemma sum_app {A} (g : A -> N) l l' : sum g (l ++ l') = sum g l + sum g l'.
Proof. induction l; cbn [sum app]; lia. Qed.

Lemma sum_map {A B} (g : B -> N) (h : A -> B) l : sum g (map h l) = sum (fun x => g (h x)) l.
Proof. induction l; cbn [sum map]; congruence. Qed.

Lemma sum_add {A} (g h : A -> N) l : sum (fun x => g x + h x) l = sum g l + sum h l.
Proof. induction l; cbn [sum]; lia. Qed.

Lemma sum_le {A} (g h : A -> N) l : (forall x, In x l -> g x <= h x) -> sum g l <= sum h l.
Proof.
  induction l as [|x l IH]; cbn [sum In]; intros below; [lia|]. apply N.add_le_mono; auto.
Qed.

Lemma sum_incl {A} (g : A -> N) l : NoDup l -> forall l', incl l l' -> sum g l <= sum g l'.
Proof.
  induction 1 as [|x l fresh _ IH]; intros l' within; cbn [sum]; [lia|].
  destruct (in_split x l') as (before & after & ->); [apply within; now left|].
  enough (sum g l <= sum g (before ++ after)) by (rewrite sum_app in *; cbn [sum]; lia).
  apply IH. intros y found. specialize (within y (or_intror found)).
  rewrite in_app_iff in *. cbn in within. intuition congruence.
Qed.

(** If no weighting makes [l] heavier than [l'], then [l'] has all that [l] has. *)
Lemma lighter_In {A} (h : A -> N) l l' x :
  (forall g, sum (fun y => g (h y)) l <= sum g l') -> In x l -> In (h x) l'.
Proof.
  intros lighter (before & after & ->)%in_split.
  specialize (lighter (fun n => if n =? h x then 1 else 0)).
  rewrite sum_app in lighter. cbn [sum] in lighter. rewrite N.eqb_refl in lighter.
  induction l' as [|y l' IH]; cbn [sum In] in *; [lia|].
  destruct (N.eqb_spec y (h x)); [now left | right; apply IH; lia].
Qed.

(** * Multisets, as sorted lists *)

Module ByValue <: TotalLeBool.
  Definition t := N.
  Definition leb := N.leb.
  Lemma leb_total a b : leb a b = true \/ leb b a = true.
  Proof. unfold leb. rewrite !N.leb_le. lia. Qed.
End ByValue.
Module Sorting := Sort ByValue.

Definition sorts_to l sorted :=
  if list_eq_dec N.eq_dec (Sorting.sort l) sorted then true else false.

Lemma sorts_to_sum l sorted g : sorts_to l sorted = true -> sum g l = sum g sorted.
Proof.
  unfold sorts_to. destruct list_eq_dec as [<-|]; [intros _ | easy].
  induction (Sorting.Permuted_sort l); cbn [sum]; lia.
Qed.

Fixpoint without_one x l :=
  match l with [] => [] | y :: rest => if x =? y then rest else y :: without_one x rest end.

Lemma sum_without_one g x l : sum g l <= g x + sum g (without_one x l).
Proof.
  induction l as [|y l IH]; cbn [sum without_one]; [lia|].
  destruct (N.eqb_spec x y) as [->|]; cbn [sum]; lia.
Qed.

Fixpoint without_repeats l :=
  match l with
  | x :: ((y :: _) as rest) => if x =? y then without_repeats rest else x :: without_repeats rest
  | _ => l
  end.

Lemma In_without_repeats x l : In x l -> In x (without_repeats l).
Proof.
  induction l as [|y [|z l] IH]; auto.
  change (In x (y :: z :: l) ->
          In x (if y =? z then without_repeats (z :: l) else y :: without_repeats (z :: l))).
  destruct (N.eqb_spec y z) as [->|]; intros [->|later]; auto using in_eq, in_cons.
Qed.
