(** The ways to choose a place for each node, such that every two choices agree. This file knows
    nothing of trees. [solutions] lists the ways, and [solve] counts them without listing them. *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Problem Tables.
Import ListNotations.
Local Open Scope N_scope.

(** Each node that is still to be placed, with the places that are left for it. *)
Definition choices := list (N * list N).

Lemma count_flat_map {A B} (g : A -> list B) l : count (flat_map g l) = sum (fun x => count (g x)) l.
Proof. unfold count. induction l; cbn [flat_map sum]; [easy|]. rewrite app_length. lia. Qed.

Lemma sum_constant {A} (g : A -> N) k l : (forall x, In x l -> g x = k) -> sum g l = count l * k.
Proof.
  unfold count. induction l as [|x l IH]; cbn [sum length In]; intros same; [easy|].
  rewrite IH, same by auto. lia.
Qed.

Lemma filter_all {A} (g : A -> bool) l : (forall x, In x l -> g x = true) -> filter g l = l.
Proof. induction l as [|x l IH]; cbn; intros all; [easy|]. now rewrite all, IH by auto. Qed.

Lemma filter_twice {A} (g h : A -> bool) l : filter g (filter h l) = filter (fun x => h x && g x) l.
Proof. induction l as [|x l IH]; cbn; [easy|]. destruct (h x); cbn; now rewrite IH. Qed.

Lemma count_others v l :
  NoDup l -> In v l -> count (filter (fun w => negb (v =? w)) l) = N.pred (count l).
Proof.
  intros distinct (a & b & ->)%in_split. apply NoDup_remove_2 in distinct.
  rewrite filter_app. cbn [filter]. rewrite N.eqb_refl. cbn [negb]. rewrite <- filter_app, filter_all.
  - unfold count. rewrite !app_length. cbn [length]. lia.
  - intros w ?. now destruct (N.eqb_spec v w) as [->|].
Qed.

Lemma NoDup_map_on {A B} (g : A -> B) l :
  NoDup l -> (forall x y, In x l -> In y l -> g x = g y -> x = y) -> NoDup (map g l).
Proof.
  induction 1 as [|x l fresh _ IH]; cbn; intros apart; constructor; auto.
  intros (y & same & ?)%in_map_iff. apply apart in same; auto. congruence.
Qed.

Lemma NoDup_both {A} (l l' : list A) :
  NoDup l -> NoDup l' -> (forall x, In x l -> ~ In x l') -> NoDup (l ++ l').
Proof.
  induction 1; cbn; intros ? apart; [easy|]. constructor; [|auto].
  intros [|]%in_app_iff; [easy | eapply apart; eauto].
Qed.

Section Choices.
  Variable agree : N * N -> N * N -> bool.
  (** The nodes whose places are worth narrowing by those of another. Any answer is sound. *)
  Variable linked : N -> N -> bool.
  (** Two nodes of which it is known that they only need different places. *)
  Variable loose : N -> N -> bool.
  Hypothesis loose_spec : forall u v u' v', loose u u' = true -> agree (u, v) (u', v') = negb (v =? v').

  (** * The ways *)

  Fixpoint solutions (s : choices) : list (list (N * N)) :=
    match s with
    | [] => [[]]
    | (u, places) :: rest =>
        flat_map (fun v => map (cons (u, v)) (filter (forallb (agree (u, v))) (solutions rest))) places
    end.
  Definition ways s := count (solutions s).

  Lemma In_solutions_cons u places rest f :
    In f (solutions ((u, places) :: rest)) <->
    exists v f', f = (u, v) :: f' /\ In v places /\ In f' (solutions rest) /\
                 forall y, In y f' -> agree (u, v) y = true.
  Proof.
    cbn [solutions]. rewrite in_flat_map. setoid_rewrite in_map_iff. setoid_rewrite filter_In.
    setoid_rewrite forallb_forall. split.
    - intros (v & ? & f' & <- & ? & ?). eauto 6.
    - intros (v & f' & -> & ? & ? & ?). eauto 6.
  Qed.

  Lemma In_solutions places nodes : forall f,
    In f (solutions (map (fun u => (u, places u)) nodes)) <->
    map fst f = nodes /\ (forall u v, In (u, v) f -> In v (places u)) /\
    ForallOrdPairs (fun x y => agree x y = true) f.
  Proof.
    induction nodes as [|u nodes IH]; intros f; cbn [map].
    { split; [intros [<-|[]]; repeat split; [easy | constructor] | intros [->%map_eq_nil _]; now left]. }
    rewrite In_solutions_cons. split.
    - intros (v & f' & -> & ? & (<- & ? & ?)%IH & ?). repeat split.
      + intros u' v' [[= <- <-]|]; auto.
      + constructor; [now apply Forall_forall | easy].
    - intros (same & inside & pairs). destruct pairs as [|[u' v] f' first others]; [easy|].
      injection same as -> same. exists v, f'. rewrite IH, <- Forall_forall. auto 8 using in_eq, in_cons.
  Qed.

  Lemma NoDup_solutions s : (forall x, In x s -> NoDup (snd x)) -> NoDup (solutions s).
  Proof.
    induction s as [|[u places] rest IH]; intros distinct; cbn [solutions]; [now repeat constructor|].
    assert (NoDup places) as each by apply (distinct _ (in_eq _ _)).
    assert (NoDup (solutions rest)) by auto using in_cons. clear IH distinct.
    induction each; cbn [flat_map]; [constructor|]. apply NoDup_both; auto.
    - apply NoDup_map_on; [now apply NoDup_filter | congruence].
    - intros f (? & <- & _)%in_map_iff (? & ? & (? & ? & _)%in_map_iff)%in_flat_map. congruence.
  Qed.

  (** * Narrowing the places *)

  Definition narrow (keep : N * N -> bool) (s : choices) : choices :=
    map (fun '(u, places) => (u, filter (fun v => keep (u, v)) places)) s.

  Lemma solutions_narrow keep s : solutions (narrow keep s) = filter (forallb keep) (solutions s).
  Proof.
    induction s as [|[u places] rest IH]; [easy|]. cbn [narrow map solutions].
    fold (narrow keep rest). rewrite IH. clear IH.
    induction places as [|v places IH]; [easy|]. cbn [filter flat_map]. rewrite filter_app, <- IH.
    clear IH. destruct (keep (u, v)) eqn:kept; cbn [flat_map].
    - f_equal. induction (solutions rest) as [|f l IH]; [easy|]. cbn.
      destruct (forallb keep f) eqn:a, (forallb (agree (u, v)) f) eqn:b; cbn;
        rewrite ?kept, ?a, ?b; cbn; congruence.
    - induction (filter (forallb (agree (u, v))) (solutions rest)); cbn; now rewrite ?kept.
  Qed.

  Lemma ways_by_first u places rest :
    ways ((u, places) :: rest) = sum (fun v => ways (narrow (agree (u, v)) rest)) places.
  Proof.
    unfold ways. cbn [solutions]. rewrite count_flat_map. induction places; cbn [sum]; [easy|].
    f_equal; [|easy]. unfold count. now rewrite map_length, solutions_narrow.
  Qed.

  Definition supported u places (y : N * N) := existsb (fun v => agree (u, v) y) places.

  (** From first to last, drops each place that agrees with no place of an earlier, linked node. *)
  Fixpoint settle (fuel : nat) (s : choices) : choices :=
    match fuel, s with
    | S fuel, (u, places) :: rest =>
        (u, places) :: settle fuel (map (fun '(c, ws) =>
          (c, if linked u c then filter (fun w => supported u places (c, w)) ws else ws)) rest)
    | _, _ => s
    end.

  Lemma solutions_settle fuel : forall s, solutions (settle fuel s) = solutions s.
  Proof.
    induction fuel as [|fuel IH]; intros [|[u places] rest]; try easy. cbn [settle solutions].
    rewrite IH. set (keep y := negb (linked u (fst y)) || supported u places y).
    replace (map _ rest) with (narrow keep rest).
    2: { apply map_ext. intros [c ws]. unfold keep. cbn [fst].
         destruct (linked u c); [easy | now rewrite filter_all]. }
    rewrite solutions_narrow, !flat_map_concat_map. f_equal. apply map_ext_in. intros v ?. f_equal.
    rewrite filter_twice. apply filter_ext. intros f.
    destruct (forallb (agree _) f) eqn:all; [rewrite andb_true_r | apply andb_false_r].
    rewrite forallb_forall in *. intros y ?%all. apply orb_true_iff. right. apply existsb_exists. eauto.
  Qed.

  Definition stuck (s : choices) := existsb (fun x => match snd x with [] => true | _ => false end) s.

  Lemma stuck_spec s : stuck s = true -> solutions s = [].
  Proof.
    induction s as [|[u [|v places]] rest IH]; try easy. intros none%IH. cbn [solutions].
    rewrite none. now induction (v :: places).
  Qed.

  (** * Parts that cannot disagree multiply *)

  Definition apart (front back : choices) :=
    forallb (fun '(c, ws) => forallb (fun '(u, vs) =>
      forallb (fun v => forallb (fun w => agree (u, v) (c, w)) ws) vs) front) back.

  Lemma apart_spec front back : apart front back = true <->
    forall c ws u vs v w, In (c, ws) back -> In (u, vs) front -> In v vs -> In w ws ->
                          agree (u, v) (c, w) = true.
  Proof.
    unfold apart. rewrite forallb_forall. split.
    - intros all c ws u vs v w each%all a b d. rewrite forallb_forall in each. apply each in a.
      rewrite forallb_forall in a. apply a in b. rewrite forallb_forall in b. auto.
    - intros all [c ws] ?. apply forallb_forall. intros [u vs] ?.
      do 2 (apply forallb_forall; intros ? ?). eauto.
  Qed.

  Lemma ways_apart back n : forall front, length front = n ->
    apart front back = true -> ways (front ++ back) = ways front * ways back.
  Proof.
    induction n as [|n IH]; intros [|[u places] front] [=]; [intros _; now rewrite N.mul_1_l|].
    rewrite apart_spec. intros all. cbn [app]. rewrite !ways_by_first.
    enough (forall v, In v places -> ways (narrow (agree (u, v)) (front ++ back)) =
                                     ways (narrow (agree (u, v)) front) * ways back) as each.
    { clear all. induction places; cbn [sum]; [easy|].
      rewrite each, IHplaces by auto using in_eq, in_cons. lia. }
    intros v ?. unfold narrow at 1. rewrite map_app, (map_ext_in _ (fun x => x) back), map_id.
    - apply IH; [unfold narrow; now rewrite map_length|]. apply apart_spec.
      intros c ws u' vs v' w ? ([? ?] & [= -> <-] & ?)%in_map_iff []%filter_In ?. eauto using in_cons.
    - intros [c ws] ?. rewrite filter_all; eauto using in_eq.
  Qed.

  (** The shortest front that is apart from the rest. [backwards] is the front so far. *)
  Fixpoint divide (backwards back : choices) : choices * choices :=
    match back with
    | [] => (rev_append backwards [], [])
    | x :: rest => if apart backwards back then (rev_append backwards [], back)
                   else divide (x :: backwards) rest
    end.

  Lemma divide_spec rest : forall backwards front back,
    divide backwards rest = (front, back) -> ways (rev backwards ++ rest) = ways front * ways back.
  Proof.
    induction rest as [|x rest IH]; intros backwards front back; cbn [divide]; rewrite <- rev_alt.
    { intros [= <- <-]. now eapply ways_apart. }
    destruct (apart _ _) eqn:free.
    - intros [= <- <-]. eapply ways_apart; [easy|]. rewrite apart_spec in *.
      intros c ws u vs v w ? ?%in_rev. eauto.
    - intros <-%IH. cbn [rev]. now rewrite <- app_assoc.
  Qed.

  (** * Nodes that have the same places, and only need different ones *)

  Definition only_differ places u c :=
    loose u c || forallb (fun v => forallb (fun w => eqb (agree (u, v) (c, w)) (negb (v =? w))) places) places.
  Fixpoint all_differ places nodes :=
    match nodes with [] => true | u :: rest => forallb (only_differ places u) rest && all_differ places rest end.
  Definition same_places (a b : list N) := if list_eq_dec N.eq_dec a b then true else false.
  Definition alike places (s : choices) :=
    forallb (fun x => same_places places (snd x)) s && all_new empty places && all_differ places (map fst s).
  Fixpoint falling n (nodes : list N) := match nodes with [] => 1 | _ :: rest => n * falling (N.pred n) rest end.

  Lemma ways_falling all nodes : all_differ all nodes = true -> forall places,
    NoDup places -> incl places all -> ways (map (fun u => (u, places)) nodes) = falling (count places) nodes.
  Proof.
    induction nodes as [|u nodes IH]; [easy|]. intros [first others]%andb_prop places distinct within.
    cbn [map falling]. rewrite ways_by_first. apply sum_constant. intros v here.
    rewrite <- (count_others v), <- IH; auto using NoDup_filter; [|intros w []%filter_In; auto].
    unfold narrow. rewrite map_map. f_equal. apply map_ext_in. intros c later. f_equal.
    apply filter_ext_in. intros w there. rewrite forallb_forall in first.
    apply first, orb_prop in later as [|each]; [auto|]. rewrite forallb_forall in each.
    apply within, each in here. rewrite forallb_forall in here. auto using eqb_prop.
  Qed.

  Lemma ways_alike places s : alike places s = true -> ways s = falling (total places) (map fst s).
  Proof.
    intros [[same [distinct _]%all_new_NoDup]%andb_prop differ]%andb_prop.
    rewrite total_count, <- (ways_falling _ _ differ), map_map by easy. f_equal.
    rewrite <- (map_id s) at 1. apply map_ext_in. rewrite forallb_forall in same.
    intros [u ws] equal%same. unfold same_places in equal. destruct list_eq_dec; now subst.
  Qed.

  (** * Jobs, which remember what they have counted and give up when their budget is spent *)

  Record memory := { budget : N; known : table (list (choices * N)) }.
  Definition job := memory -> option (N * memory).
  Definition truthful m := forall i s k, In (s, k) (get_or [] (known m) i) -> k = ways s.
  Definition yields (j : job) k :=
    forall m k' m', truthful m -> j m = Some (k', m') -> k' = k /\ truthful m'.

  Definition done k : job := fun m => Some (k, m).
  Definition bind (j : job) (next : N -> job) : job :=
    fun m => match j m with Some (k, m') => next k m' | None => None end.
  Definition paying price (j : unit -> job) : job := fun m =>
    if budget m <? price then None else j tt {| budget := budget m - price; known := known m |}.

  Definition mix h v := N.land (N.shiftl h 5 + h + v) 1048575.
  Definition hash (s : choices) := fold_left (fun h x => fold_left mix (snd x) (mix h (fst x))) s 0.
  Definition same_choices (a b : choices) : {a = b} + {a <> b}.
  Proof. apply list_eq_dec. decide equality; auto using N.eq_dec, (list_eq_dec N.eq_dec). Defined.

  Definition remembering s (j : unit -> job) : job := fun m =>
    let i := hash s in
    match find (fun x => if same_choices (fst x) s then true else false) (get_or [] (known m) i) with
    | Some (_, k) => Some (k, m)
    | None => bind (j tt) (fun k m' => Some (k,
        {| budget := budget m'; known := set (known m') i ((s, k) :: get_or [] (known m') i) |})) m
    end.

  Fixpoint adding (j : N -> job) places so_far : job :=
    match places with
    | [] => done so_far
    | v :: rest => bind (j v) (fun k => adding j rest (so_far + k))
    end.

  Lemma done_yields k k' : k = k' -> yields (done k) k'.
  Proof. now intros -> m ? ? ? [= <- <-]. Qed.

  Lemma bind_yields j next a b : yields j a -> yields (next a) b -> yields (bind j next) b.
  Proof.
    intros first second m k m' true. unfold bind. destruct (j m) as [[]|] eqn:ran; [|easy].
    apply first in ran as [-> ?]; eauto.
  Qed.

  Lemma paying_yields price j k : yields (j tt) k -> yields (paying price j) k.
  Proof. intros right m ? ? true. unfold paying. destruct (_ <? _); [easy | now apply right]. Qed.

  Lemma remembering_yields s j : yields (j tt) (ways s) -> yields (remembering s j) (ways s).
  Proof.
    intros right m k m' true. unfold remembering, bind. destruct (find _ _) as [[s' ?]|] eqn:found.
    - intros [= <- <-]. apply find_some in found as [?%true same].
      destruct same_choices; now subst.
    - destruct (j tt m) as [[]|] eqn:ran; [|easy]. apply right in ran as [-> still]; [|easy].
      intros [= <- <-]. split; [easy|]. intros i s' k. cbn [known]. unfold get_or at 1.
      rewrite get_set. destruct (_ =? _); [intros [[= <- <-]|]; eauto | apply still].
  Qed.

  Lemma adding_yields j g places : (forall v, yields (j v) (g v)) ->
    forall so_far, yields (adding j places so_far) (so_far + sum g places).
  Proof.
    intros each. induction places; intros so_far; cbn [adding sum]; [apply done_yields; lia|].
    eapply bind_yields; [apply each | now rewrite N.add_assoc].
  Qed.

  (** * The recursion *)

  (** Estimates of the work, in calls of [agree]. *)
  Definition weight (s : choices) := sum (fun x => total (snd x)) s.
  Definition price_to_narrow s := let w := weight s in let n := total s in 3 * w + n * n.
  Definition price_to_compare u places (rest : choices) :=
    let w := total places + weight rest in
    if forallb (fun x => loose u (fst x) && same_places places (snd x)) rest then w else w * w / 16.

  Definition trying_each (solve : choices -> job) fuel u places rest : job :=
    paying (total places * price_to_narrow rest) (fun _ =>
      adding (fun v => solve (settle fuel (narrow (agree (u, v)) rest))) places 0).

  Fixpoint solve (fuel : nat) (s : choices) : job :=
    match fuel, s with
    | _, [] => done 1
    | O, _ => fun _ => None
    | S fuel, (u, places) :: rest =>
        if stuck s then done 0 else remembering s (fun _ =>
          if total places =? 1 then trying_each (solve fuel) fuel u places rest else
          paying (price_to_compare u places rest) (fun _ =>
            if alike places s then done (falling (total places) (map fst s)) else
            match divide [(u, places)] rest with
            | (_, []) => trying_each (solve fuel) fuel u places rest
            | (front, back) =>
                bind (solve fuel front) (fun a =>
                  if a =? 0 then done 0 else bind (solve fuel back) (fun b => done (a * b)))
            end))
    end.

  Lemma solve_yields fuel : forall s, yields (solve fuel s) (ways s).
  Proof.
    induction fuel as [|fuel IH]; intros [|[u places] rest]; try (now apply done_yields); [easy|].
    assert (yields (trying_each (solve fuel) fuel u places rest) (ways ((u, places) :: rest))).
    { apply paying_yields. rewrite ways_by_first. apply (adding_yields _ _ places) with (so_far := 0).
      intros v. unfold ways. rewrite <- (solutions_settle fuel). apply IH. }
    cbn [solve]. destruct (stuck _) eqn:none.
    { apply done_yields. unfold ways. now rewrite stuck_spec. }
    apply remembering_yields. destruct (_ =? 1); [assumption|]. apply paying_yields.
    destruct (alike _ _) eqn:equal; [now apply done_yields, eq_sym, ways_alike|].
    destruct (divide _ _) as [front [|x back]] eqn:parts; [assumption|].
    apply divide_spec in parts. cbn [rev app] in parts. rewrite parts.
    eapply bind_yields; [apply IH|]. cbv beta.
    destruct (N.eqb_spec (ways front) 0) as [->|]; [now apply done_yields|].
    eapply bind_yields; [apply IH | now apply done_yields].
  Qed.

  Definition count_ways allowed (s : choices) : option N :=
    option_map fst (solve (2 * length s) s {| budget := allowed; known := empty |}).

  Theorem count_ways_sound allowed s k : count_ways allowed s = Some k -> k = ways s.
  Proof.
    unfold count_ways. destruct (solve _ _ _) as [[]|] eqn:ran; [|easy]. intros [= <-].
    apply solve_yields in ran; [easy|]. intros i s' k. unfold get_or. cbn [known]. now rewrite get_empty.
  Qed.
End Choices.
