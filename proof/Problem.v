(** The definition of the problems. This file and the statement of [kernel_sound] in Kernel.v are
    all that has to be read: Coq checks the rest. *)

From Coq Require Import List NArith Relations.
Import ListNotations.
Local Open Scope N_scope.

(** * Trees, as arrays over the nodes 0 to n-1 *)

(** Labels are numbers. 0 is the empty label, and stands for any that the array leaves out.
    [edge_labels] has the label of the edge above each node, or is empty if the tree has none. *)
Record tree := { parents : list (option N); labels : list N; edge_labels : list N }.

Definition count {A} (l : list A) : N := N.of_nat (length l).
Definition entry {A} (array : list A) (i : N) : option A := nth_error array (N.to_nat i).
Definition label (array : list N) (i : N) : N := nth (N.to_nat i) array 0.

Definition size t := count (parents t).
Definition is_root t v := entry (parents t) v = Some None.
Definition is_parent t p c := entry (parents t) c = Some (Some p).
Definition is_tree t :=
  exists r, is_root t r /\ forall v, v < size t -> clos_refl_trans N (is_parent t) r v.
Definition all_nodes t := map N.of_nat (seq 0 (length (parents t))).

Definition above t := clos_trans N (is_parent t).
Definition at_or_above t := clos_refl_trans N (is_parent t).
(** Where the paths to [u] and [v] part, that to [u] takes the child with the lower number. *)
Definition left_of t u v := exists p a b,
  is_parent t p a /\ is_parent t p b /\ a < b /\ at_or_above t a u /\ at_or_above t b v.

(** * Questions *)

Inductive mode := Root | Anywhere | Unrooted.
(** [Regex] lists the pairs of a pattern's label and a host's label that match. *)
Inductive rule := Ignore | Exact | Wildcard | Regex (matching : list (N * N)).
Record question := {
  pattern : tree; host : tree; closed : list N; in_mode : mode; by_rule : rule;
  ordered : bool; descendants : list N
}.

Definition suits (r : rule) (wanted found : N) : Prop :=
  match r with
  | Ignore => True
  | Exact => wanted = found
  | Wildcard => wanted = 0 \/ wanted = found
  | Regex matching => wanted = 0 \/ In (wanted, found) matching
  end.

(** An edge with the label [l] leads from [v] to [w]: to a child or, if unrooted, the parent. *)
Definition edge (m : mode) t v w l :=
  (is_parent t v w /\ l = label (edge_labels t) w) \/
  (m = Unrooted /\ is_parent t w v /\ l = label (edge_labels t) v).

(** [v] has [d] children, or [d] neighbours if roots are ignored. *)
Definition has_degree m t v d :=
  exists ws, NoDup ws /\ count ws = d /\ forall w, In w ws <-> exists l, edge m t v w l.

(** * Mappings, as lists of (pattern node, host node) *)

Section Mappings.
  Variables (q : question) (f : list (N * N)).
  Let P := pattern q.
  Let H := host q.

  Definition mapped u := In u (map fst f).
  Definition mapped_edge p c := is_parent P p c /\ mapped p /\ mapped c.

  Definition keeps_ancestry := forall u v u' v', In (u, v) f -> In (u', v') f ->
    above P u u' <-> above H v v'.
  Definition keeps_order := forall u v u' v', In (u, v) f -> In (u', v') f ->
    left_of P u u' -> left_of H v v'.

  Record is_mapping : Prop := {
    one_to_one : NoDup (map fst f) /\ NoDup (map snd f);
    pairs_nodes : forall u v, In (u, v) f ->
      u < size P /\ v < size H /\ suits (by_rule q) (label (labels P) u) (label (labels H) v);
    keeps_closed : forall u v, In (u, v) f -> In u (closed q) ->
      exists d, has_degree (in_mode q) P u d /\ has_degree (in_mode q) H v d;
    keeps_edges : forall p v c w, In (p, v) f -> In (c, w) f -> is_parent P p c ->
      ~ In c (descendants q) ->
      exists l, edge (in_mode q) H v w l /\
                (edge_labels P <> [] -> suits (by_rule q) (label (edge_labels P) c) l);
    stretches_edges : forall p v c w, In (p, v) f -> In (c, w) f -> is_parent P p c ->
      In c (descendants q) ->
      above H v w /\
      (edge_labels P <> [] ->
       suits (by_rule q) (label (edge_labels P) c) (label (edge_labels H) w));
    with_descendants : descendants q <> [] -> keeps_ancestry;
    with_order : ordered q = true -> keeps_order;
    connected : f <> [] ->
      exists top, mapped top /\ forall u, mapped u -> clos_refl_trans N mapped_edge top u;
    root_to_root : in_mode q = Root -> f <> [] ->
      exists u v, In (u, v) f /\ is_root P u /\ is_root H v
  }.

  (** A Tai mapping, for a distance. It may leave out any nodes, and pair any labels. *)
  Record is_edit_mapping : Prop := {
    edit_one_to_one : NoDup (map fst f) /\ NoDup (map snd f);
    edit_nodes : forall u v, In (u, v) f -> u < size P /\ v < size H;
    edit_ancestry : keeps_ancestry;
    edit_order : ordered q = true -> keeps_order
  }.
End Mappings.

(** * The cost of a Tai mapping *)

(** Three defaults, and the exceptions by label. A rename of [None] is forbidden. [renames] goes by
    the pattern's label, and then the host's. *)
Record costs := {
  delete : N; insert : N; rename : option N;
  deletes : list (N * N); inserts : list (N * N); renames : list (N * list (N * option N))
}.

Fixpoint lookup {A} (default : A) (exceptions : list (N * A)) (key : N) : A :=
  match exceptions with
  | [] => default
  | (k, value) :: rest => if k =? key then value else lookup default rest key
  end.
Definition add_up := fold_right N.add 0.

Definition delete_cost q c u := lookup (delete c) (deletes c) (label (labels (pattern q)) u).
Definition insert_cost q c v := lookup (insert c) (inserts c) (label (labels (host q)) v).
Definition pair_costs q c (pair : N * N) k :=
  let a := label (labels (pattern q)) (fst pair) in
  let b := label (labels (host q)) (snd pair) in
  (suits (by_rule q) a b /\ k = 0) \/
  (~ suits (by_rule q) a b /\ lookup (rename c) (lookup [] (renames c) a) b = Some k).
Definition unmapped t used := filter (fun v => negb (existsb (N.eqb v) used)) (all_nodes t).

(** A mapping with a forbidden pair has no cost. *)
Definition edit_costs q c f k := exists renamings,
  Forall2 (pair_costs q c) f renamings /\
  k = add_up (map (delete_cost q c) (unmapped (pattern q) (map fst f))) +
      add_up (map (insert_cost q c) (unmapped (host q) (map snd f))) + add_up renamings.

(** * Answers *)

Definition embeds q := exists f, is_mapping q f /\ count f = size (pattern q).
Definition isomorphic q := size (pattern q) = size (host q) /\ embeds q.
Definition largest_common q k :=
  (exists f, is_mapping q f /\ count f = k) /\ forall f, is_mapping q f -> count f <= k.

Definition least_cost q c k :=
  (exists f, is_edit_mapping q f /\ edit_costs q c f k) /\
  forall f other, is_edit_mapping q f -> edit_costs q c f other -> k <= other.

(** An image says where each node of the pattern goes, in the order of their numbers. *)
Definition is_image q (image : list N) :=
  count image = size (pattern q) /\ is_mapping q (combine (all_nodes (pattern q)) image).
Definition has_count q k :=
  exists images, NoDup images /\ count images = k /\ forall i, In i images <-> is_image q i.

Inductive claim :=
  | Embed (yes : bool) | Isomorphic (yes : bool) | Common (nodes : N)
  | Count (mappings : N) | Distance (prices : costs) (cost : N).

Definition is_answer q c : Prop :=
  match c with
  | Embed yes => if yes then embeds q else ~ embeds q
  | Isomorphic yes => if yes then isomorphic q else ~ isomorphic q
  | Common nodes => largest_common q nodes
  | Count mappings => has_count q mappings
  | Distance prices cost => least_cost q prices cost
  end.
