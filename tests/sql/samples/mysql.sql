/*M!999999\- enable the sandbox mode */
/*!40101 SET NAMES utf8mb4 */;
USE `erp`;
CREATE TABLE `t` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `name` varchar(40) DEFAULT 'none' COMMENT 'it''s (odd',
  `state` enum('a,b','c') NOT NULL,
  `fine` bit(1) DEFAULT b'0',
  PRIMARY KEY (`id`),
  KEY `by_name` (`name`(10))
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
LOCK TABLES `t` WRITE;
/*!40000 ALTER TABLE `t` DISABLE KEYS */;
INSERT INTO `t` VALUES (1,'O\'Neil\\','a,b',_binary '\0'),(2,'Łódź','c',0x01);
UNLOCK TABLES;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER=`root`@`localhost`*/ /*!50003 TRIGGER noted AFTER UPDATE ON t FOR EACH ROW BEGIN
INSERT INTO t (id) VALUES (99);
END */;;
DELIMITER ;
ALTER TABLE t ALTER COLUMN name SET DEFAULT 'later';
INSERT INTO t SET state = "c";
