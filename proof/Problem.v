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

(** * Questions *)

Inductive mode := Root | Anywhere | Unrooted.
(** [Regex] lists the pairs of a pattern's label and a host's label that match. *)
Inductive rule := Ignore | Exact | Wildcard | Regex (matching : list (N * N)).
Record question := { pattern : tree; host : tree; closed : list N; in_mode : mode; by_rule : rule }.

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

  Record is_mapping : Prop := {
    one_to_one : NoDup (map fst f) /\ NoDup (map snd f);
    pairs_nodes : forall u v, In (u, v) f ->
      u < size P /\ v < size H /\ suits (by_rule q) (label (labels P) u) (label (labels H) v);
    keeps_closed : forall u v, In (u, v) f -> In u (closed q) ->
      exists d, has_degree (in_mode q) P u d /\ has_degree (in_mode q) H v d;
    keeps_edges : forall p v c w, In (p, v) f -> In (c, w) f -> is_parent P p c ->
      exists l, edge (in_mode q) H v w l /\
                (edge_labels P <> [] -> suits (by_rule q) (label (edge_labels P) c) l);
    connected : f <> [] ->
      exists top, mapped top /\ forall u, mapped u -> clos_refl_trans N mapped_edge top u;
    root_to_root : in_mode q = Root -> f <> [] ->
      exists u v, In (u, v) f /\ is_root P u /\ is_root H v
  }.
End Mappings.

(** * Answers *)

Definition embeds q := exists f, is_mapping q f /\ count f = size (pattern q).
Definition isomorphic q := size (pattern q) = size (host q) /\ embeds q.
Definition largest_common q k :=
  (exists f, is_mapping q f /\ count f = k) /\ forall f, is_mapping q f -> count f <= k.

Inductive claim := Embed (yes : bool) | Isomorphic (yes : bool) | Common (nodes : N).

Definition is_answer q c : Prop :=
  match c with
  | Embed yes => if yes then embeds q else ~ embeds q
  | Isomorphic yes => if yes then isomorphic q else ~ isomorphic q
  | Common nodes => largest_common q nodes
  end.
