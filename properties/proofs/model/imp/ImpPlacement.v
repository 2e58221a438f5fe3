(** Reasoning about a piece of code that lies inside a longer one. *)
From Coq Require Import Lia.
From Model Require Export ImpMachine.
Local Open Scope Z_scope.

Definition placed (P : list instr) (pc : Z) (code : list instr) : Prop :=
  exists front back, P = front ++ code ++ back /\ pc = size front.

Lemma size_nil : size [] = 0.
Proof. reflexivity. Qed.

Lemma size_one i : size [i] = 1.
Proof. reflexivity. Qed.

Lemma size_app c1 c2 : size (c1 ++ c2) = size c1 + size c2.
Proof. unfold size; rewrite app_length; lia. Qed.

Lemma placed_whole P : placed P 0 P.
Proof. exists [], []; now rewrite app_nil_r. Qed.

Lemma placed_app P pc c1 c2 : placed P pc (c1 ++ c2) -> placed P pc c1 /\ placed P (pc + size c1) c2.
Proof.
  intros (front & back & -> & ->); split; [exists front, (c2 ++ back) | exists (front ++ c1), back];
    now rewrite <- !app_assoc, ?size_app.
Qed.

Lemma placed_instr P pc i : placed P pc [i] -> instr_at P pc = Some i.
Proof.
  intros (front & back & -> & ->); unfold instr_at, size.
  destruct (Z.ltb_spec (Z.of_nat (length front)) 0); [lia|].
  now rewrite Nat2Z.id, nth_error_app2, Nat.sub_diag.
Qed.

Lemma past_the_end P pc s stk : size P <= pc -> final (J P) (pc, s, stk).
Proof.
  unfold size; intro; simpl; unfold outside, instr_at; simpl.
  destruct (pc <? 0); [reflexivity | apply nth_error_None; lia].
Qed.

Lemma placed_step P pc i s stk k' :
  placed P pc [i] -> istep i (pc, s, stk) k' -> step (J P) (pc, s, stk) k'.
Proof. exists i; auto using placed_instr. Qed.

Lemma placed_sticks P pc i s stk :
  placed P pc [i] -> iexec i (pc, s, stk) = None -> sticks (J P) (pc, s, stk).
Proof. intros; apply sticks_now; eapply jammed; eauto; now apply placed_instr. Qed.

Lemma arrived P pc pc' s stk : pc = pc' -> reaches (J P) (pc, s, stk) (pc', s, stk).
Proof. intros ->; constructor. Qed.

(** Gives each part of a placed concatenation its own hypothesis. *)
Ltac split_placed :=
  repeat match goal with H : placed _ _ (_ ++ _) |- _ => apply placed_app in H as [? ?] end.

Ltac sizes := rewrite ?size_app, ?size_one, ?size_nil; lia.

(** Finds the hypothesis that places this code, at an address that is equal by arithmetic. *)
Ltac find_placed :=
  match goal with
  | H : placed ?P ?pc _ |- placed ?P ?pc' _ => replace pc' with pc by sizes; exact H
  end.
