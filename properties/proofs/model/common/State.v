(** Partial states, and the streams that go with them. *)
From Coq Require Export List ZArith.
Export ListNotations.

(** A name is a string of bits and a state is a trie, so that the extracted code is quick and a
    state does not grow when a variable is assigned again. *)
Definition name := list bool.

Inductive state := Empty | Node (value : option Z) (zero one : state).

Fixpoint lookup (x : name) (s : state) : option Z :=
  match s, x with
  | Empty, _ => None
  | Node v _ _, [] => v
  | Node _ zero _, false :: x => lookup x zero
  | Node _ _ one, true :: x => lookup x one
  end.

Fixpoint update (x : name) (z : Z) (s : state) : state :=
  let '(v, zero, one) :=
    match s with Empty => (None, Empty, Empty) | Node v zero one => (v, zero, one) end in
  match x with
  | [] => Node (Some z) zero one
  | false :: x => Node v (update x z zero) one
  | true :: x => Node v zero (update x z one)
  end.

Lemma lookup_empty x : lookup x Empty = None.
Proof. now destruct x. Qed.

Theorem lookup_update_same x z s : lookup x (update x z s) = Some z.
Proof. revert s; induction x as [|[] x]; intros []; simpl; auto. Qed.

Theorem lookup_update_other x y z s : x <> y -> lookup y (update x z s) = lookup y s.
Proof.
  revert y s; induction x as [|[] x IH]; intros [|[] y] [] differ; simpl;
    rewrite ?IH, ?lookup_empty; congruence.
Qed.

(** [output] holds the latest value first, so that printing takes constant time. *)
Record world := World { vars : state; input : list Z; output : list Z }.

Definition assign x z w := World (update x z (vars w)) (input w) (output w).
Definition with_input rest w := World (vars w) rest (output w).
Definition emit z w := World (vars w) (input w) (z :: output w).
