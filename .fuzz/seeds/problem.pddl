;; stdin:1
;; #####
;; #@$.#
;; #####

(define (problem p001)
  (:domain sokoban-sequential)
  (:objects
    dir-up - direction
    dir-right - direction
    dir-down - direction
    dir-left - direction
    player-01 - player
    stone-01 - stone
    pos-02-02 - location
    pos-03-02 - location
    pos-04-02 - location)
  (:init
    (= (total-cost) 0)
    (IS-NONGOAL pos-02-02)
    (at player-01 pos-02-02)
    (MOVE-DIR pos-02-02 pos-03-02 dir-right)
    (IS-NONGOAL pos-03-02)
    (MOVE-DIR pos-03-02 pos-04-02 dir-right)
    (MOVE-DIR pos-03-02 pos-02-02 dir-left)
    (IS-GOAL pos-04-02)
    (clear pos-04-02)
    (MOVE-DIR pos-04-02 pos-03-02 dir-left)
    (at stone-01 pos-03-02))
  (:goal (and
    (at-goal stone-01)))
  (:metric minimize (total-cost)))
