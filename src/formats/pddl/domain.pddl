;; Sokoban, for problems written for the planning competition's sokoban-sequential domain.
;; A step is free and a push costs 1, so a plan of least cost has the fewest pushes.

(define (domain sokoban-sequential)
  (:requirements :typing :action-costs)

  (:types location direction thing - object
          player stone - thing)

  (:predicates
    ;; These never change.
    (MOVE-DIR ?here ?there - location ?way - direction)
    (IS-GOAL ?square - location)
    (IS-NONGOAL ?square - location)
    ;; These do.
    (at ?who - thing ?square - location)
    (clear ?square - location)
    (at-goal ?box - stone))

  (:functions (total-cost) - number)

  (:action move
    :parameters (?keeper - player ?here ?there - location ?way - direction)
    :precondition (and (MOVE-DIR ?here ?there ?way) (at ?keeper ?here) (clear ?there))
    :effect (and (at ?keeper ?there) (not (at ?keeper ?here))
                 (clear ?here) (not (clear ?there))))

  (:action push-to-goal
    :parameters (?keeper - player ?box - stone ?behind ?under ?ahead - location ?way - direction)
    :precondition (and (MOVE-DIR ?behind ?under ?way) (MOVE-DIR ?under ?ahead ?way) (IS-GOAL ?ahead)
                       (at ?keeper ?behind) (at ?box ?under) (clear ?ahead))
    :effect (and (at ?keeper ?under) (not (at ?keeper ?behind))
                 (at ?box ?ahead) (not (at ?box ?under))
                 (clear ?behind) (not (clear ?ahead))
                 (at-goal ?box)
                 (increase (total-cost) 1)))

  (:action push-to-nongoal
    :parameters (?keeper - player ?box - stone ?behind ?under ?ahead - location ?way - direction)
    :precondition (and (MOVE-DIR ?behind ?under ?way) (MOVE-DIR ?under ?ahead ?way) (IS-NONGOAL ?ahead)
                       (at ?keeper ?behind) (at ?box ?under) (clear ?ahead))
    :effect (and (at ?keeper ?under) (not (at ?keeper ?behind))
                 (at ?box ?ahead) (not (at ?box ?under))
                 (clear ?behind) (not (clear ?ahead))
                 (not (at-goal ?box))
                 (increase (total-cost) 1))))
